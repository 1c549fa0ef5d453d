-- The part of Lua's own library that Cobalt has too, and some of what Cobalt adds.

local G, host, kernel = ...
local expect = kernel.expect

local function copy(library, names)
  local chosen = {}
  for name in names:gmatch("%S+") do chosen[name] = library[name] end
  return chosen
end

for name, value in pairs(copy(_G, [[assert error getmetatable ipairs next pairs pcall rawequal
  rawget rawlen rawset select tonumber tostring type _VERSION]])) do
  G[name] = value
end
G._G = G
G._HOST = ("ComputerCraft %s (turtlegp's virtual turtle)"):format(host.version())
G.unpack = table.unpack
G.string = copy(string, "byte char find format gmatch gsub len lower match rep reverse sub upper")
G.table = copy(table, "concat insert pack remove sort unpack")
G.bit32 = copy(bit32, "arshift band bnot bor btest bxor extract lrotate lshift replace rrotate rshift")
G.math = copy(math, [[abs acos asin atan atan2 ceil cos cosh deg exp floor fmod frexp huge ldexp log
  max min modf pi pow rad sin sinh sqrt tan tanh]])
G.coroutine = copy(coroutine, "resume running status yield")
G.debug = copy(debug, "traceback")
getmetatable("").__index = G.string

-- Cobalt runs no finalisers.
function G.setmetatable(object, metatable)
  local finaliser = type(metatable) == "table" and rawget(metatable, "__gc")
  if not finaliser then return setmetatable(object, metatable) end
  rawset(metatable, "__gc", nil)
  setmetatable(object, metatable)
  rawset(metatable, "__gc", finaliser)
  return object
end

-- Lua calls no hook in the handler of an error that a hook threw.
function G.xpcall(body, handler, ...)
  return xpcall(body, function(failure)
    if kernel.is_overdue() then return failure end
    return handler(failure)
  end, ...)
end

function G.load(chunk, name, _, environment)
  if type(chunk) == "function" then
    local pieces = {}
    for piece in chunk do
      if piece == "" then break end
      pieces[#pieces + 1] = piece
    end
    chunk, name = table.concat(pieces), name or "=(load)"
  end
  return kernel.load(expect(1, chunk, "string"), expect(2, name or chunk, "string"), environment or G)
end

function G.loadstring(text, name)
  return G.load(expect(1, text, "string"), name)
end

G.coroutine.create = kernel.new_thread

function G.coroutine.wrap(body)
  local thread = kernel.new_thread(body)
  local function pass_on(ok, ...)
    if not ok then error(..., 0) end
    return ...
  end
  return function(...) return pass_on(coroutine.resume(thread, ...)) end
end

-- Seeded by the host, and not shared between turtles as C's generator is.
function G.math.random(low, high)
  if not low then return host.random() end
  if not high then low, high = 1, low end
  if low > high then error("bad argument to 'random' (interval is empty)", 2) end
  return low + math.floor(host.random() * (high - low + 1))
end

function G.math.randomseed(seed)
  host.seed(expect(1, seed, "number"))
end

function G.table.move(source, from, to, start, destination)
  destination = destination or source
  local is_backwards = destination == source and start > from
  for offset = is_backwards and to - from or 0, is_backwards and 0 or to - from, is_backwards and -1 or 1 do
    destination[start + offset] = source[from + offset]
  end
  return destination
end

local CHARACTER = "[\0-\x7F\xC2-\xF4][\x80-\xBF]*"
G.utf8 = { charpattern = CHARACTER }

function G.utf8.char(...)
  local encoded = {}
  for index, code in ipairs({ ... }) do
    local tail, room = "", 0x80
    while code >= room do
      tail = string.char(0x80 + code % 64) .. tail
      code, room = math.floor(code / 64), room == 0x80 and 0x20 or room / 2
    end
    encoded[index] = string.char(tail == "" and code or 0x100 - 2 * room + code) .. tail
  end
  return table.concat(encoded)
end

function G.utf8.codes(text)
  local characters = text:gmatch("()(" .. CHARACTER .. ")")
  return function()
    local position, bytes = characters()
    if not position then return nil end
    local code = #bytes == 1 and bytes:byte() or bytes:byte() % 2 ^ (7 - #bytes)
    for index = 2, #bytes do code = code * 64 + bytes:byte(index) % 64 end
    return position, code
  end
end
