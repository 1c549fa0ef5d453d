-- Files. The disk itself, with its quota, is the host's.

local G, host, kernel = ...
local expect = kernel.expect

local CAPACITY = 1000000
-- Before 1.109, text handles were Java's buffered readers and writers.
local HAS_TEXT_HANDLES, BUFFER_BYTES = host.is_before(109), 8192

local fs = {}
G.fs = fs

local function on_path(call)
  return function(path) return call(expect(1, path, "string")) end
end

local function on_two_paths(call)
  return function(from, to) return call(expect(1, from, "string"), expect(2, to, "string")) end
end

fs.exists, fs.isDir = on_path(host.exists), on_path(host.is_folder)
fs.getSize, fs.makeDir, fs.delete = on_path(host.size), on_path(host.make_folder), on_path(host.delete)
fs.move, fs.copy = on_two_paths(host.move), on_two_paths(host.copy)
fs.list = on_path(function(path) return { host.names_in(path) } end)
fs.getFreeSpace = on_path(function() return host.free_space() end)
fs.getCapacity = on_path(function() return CAPACITY end)
fs.isReadOnly = on_path(function(path) return (host.clean_path(path) .. "/"):sub(1, 4) == "rom/" end)
fs.getName = on_path(function(path) return host.clean_path(path):match("[^/]+$") or "root" end)

fs.getDir = on_path(function(path)
  path = host.clean_path(path)
  return path == "" and ".." or path:match("^(.*)/") or ""
end)

function fs.combine(...)
  local parts = table.pack(...)
  for index = 1, math.max(parts.n, 1) do expect(index, parts[index], "string") end
  return host.clean_path(table.concat(parts, "/"))
end

-- Gives `methods` a close(), after which every one of them throws.
local function closable(methods, release)
  local handle, is_open = {}, true
  function methods.close()
    is_open = false
    if release then release() end
  end
  for name, method in pairs(methods) do
    handle[name] = function(...)
      if not is_open then error("attempt to use a closed file", 2) end
      return method(...)
    end
  end
  return handle
end

-- Also the body of an HTTP response.
function kernel.reader(text, is_binary, release)
  local methods, position = {}, 0

  local function take(count)
    local taken = text:sub(position + 1, position + count)
    position = position + #taken
    return taken
  end

  function methods.readAll()
    if is_binary or not HAS_TEXT_HANDLES then return take(#text) end
    return (take(#text):gsub("\r\n?", "\n"):gsub("\n$", ""))
  end

  function methods.read(count)
    if (expect(1, count, "number?") or 0) < 0 then error("Cannot read a negative number of bytes", 2) end
    if position >= #text then return nil end
    return is_binary and not count and take(1):byte() or take(count or 1)
  end

  function methods.readLine(keep_ending)
    if position >= #text then return nil end
    local line = take((text:find("\n", position + 1, true) or #text) - position)
    return keep_ending and line or (line:gsub("\r?\n$", ""))
  end

  function methods.seek(whence, offset)
    local base = ({ set = 0, cur = position, ["end"] = #text })[whence or "cur"]
    if not base then error("bad argument #1 to 'seek' (invalid option '" .. whence .. "'", 2) end
    if base + (offset or 0) < 0 then return nil, "Position is negative" end
    position = base + (offset or 0)
    return position
  end

  return closable(methods, release)
end

-- A full disk throws only when the buffer overflows. `flush` and `close` hide it.
local function buffered_writer(number)
  local methods, buffer = {}, ""

  local function drain()
    local text = buffer
    buffer = ""
    if text ~= "" then host.append(number, text) end
  end

  function methods.write(value)
    buffer = buffer .. tostring(value)
    if #buffer > BUFFER_BYTES then drain() end
  end

  function methods.writeLine(value) methods.write(tostring(value) .. "\n") end
  function methods.flush() pcall(drain) end

  return closable(methods, function()
    pcall(drain)
    host.close(number)
  end)
end

local function writer(number, is_binary)
  if HAS_TEXT_HANDLES and not is_binary then return buffered_writer(number) end
  local methods = { flush = function() end }

  function methods.write(value)
    if is_binary and type(value) == "number" then value = string.char(value % 256) end
    return host.append(number, tostring(value))
  end

  function methods.writeLine(value) return host.append(number, tostring(value) .. "\n") end

  return closable(methods, function() host.close(number) end)
end

function fs.open(path, mode)
  expect(1, path, "string")
  local access, binary = expect(2, mode, "string"):match("^([rwa])(b?)$")
  if not access then error("Unsupported mode", 2) end
  local ok, number = kernel.try.open(path, access)
  if not ok then return nil, number end
  if access ~= "r" then return writer(number, binary == "b") end
  return kernel.reader(host.read(path), binary == "b", function() host.close(number) end)
end

function G.loadfile(path, mode, environment)
  if type(mode) == "table" then environment = mode end
  local ok, text = kernel.try.read(expect(1, path, "string"))
  if not ok then return nil, "File not found" end
  return G.load(text, "@/" .. fs.combine(path), "t", environment)
end

function G.dofile(path)
  local chunk, reason = G.loadfile(path)
  if not chunk then error(reason, 2) end
  return chunk()
end
