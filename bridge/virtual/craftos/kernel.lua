-- The Lua machine: the event queue, the limit on running without a yield, and the wall between
-- programs and the host. Programs see only `globals`; the libraries beside this file fill it.

local host_functions, INSTRUCTION_LIMIT = ...

local QUEUE_LIMIT = 256
local HOOK_INTERVAL = 50000
local TOO_LONG = "Too long without yielding"

local kernel, globals, host = { try = host_functions }, {}, {}
local queue, first, last = {}, 1, 0
local main, filter, is_started
local instructions, is_warned = 0, false

-- The game throws a call's error at the line that made the call, which is `level` frames up.
local function checked(level, ok, ...)
  if not ok then error(..., level) end
  return ...
end

for name, call in pairs(host_functions) do
  host[name] = function(...) return checked(2, call(...)) end
end

-- As in the game, a program first gets an error that it may catch, and is then killed.
local function watchdog()
  instructions = instructions + HOOK_INTERVAL
  if instructions > INSTRUCTION_LIMIT * 1.2 then
    debug.sethook(watchdog, "", 1)
    error(TOO_LONG, 0)
  elseif instructions > INSTRUCTION_LIMIT and not is_warned then
    is_warned = true
    error(TOO_LONG, 2)
  end
end

function kernel.new_thread(body)
  local thread = coroutine.create(body)
  debug.sethook(thread, watchdog, "", HOOK_INTERVAL)
  return thread
end

function kernel.is_overdue()
  return instructions > INSTRUCTION_LIMIT
end

-- Checks an argument as the game's own functions do. A type that ends in "?" may also be nil.
function kernel.expect(index, value, wanted)
  local found = type(value)
  if found == wanted or wanted:sub(-1) == "?" and (value == nil or found .. "?" == wanted) then
    return value
  end
  error(("bad argument #%d (%s expected, got %s)"):format(index, wanted:match("%a+"), found), 3)
end

-- A library may turn the host's plain values into handles as an event is queued.
kernel.adapters = {}

function kernel.queue(name, ...)
  if last - first + 1 >= QUEUE_LIMIT then return end
  local adapt = kernel.adapters[name]
  last = last + 1
  queue[last] = adapt and table.pack(name, adapt(...)) or table.pack(name, ...)
end

function kernel.queue_unchanged(...)
  if last - first + 1 >= QUEUE_LIMIT then return end
  last = last + 1
  queue[last] = table.pack(...)
end

-- The host compiles, and keeps the result for the next boot. It takes no bytecode for source.
function kernel.load(source, name, environment)
  local bytecode, reason = host.compile(source, name)
  if not bytecode then return nil, reason end
  return load(bytecode, name, "b", environment)
end

function kernel.install(name, source)
  assert(kernel.load(source, "@/rom/" .. name .. ".lua", _G))(globals, host, kernel)
end

function kernel.start(entry, text)
  main = kernel.new_thread(function() kernel.entries[entry](text) end)
end

local function enter(...)
  instructions, is_warned = 0, false
  local ok, result = coroutine.resume(main, ...)
  if not ok or instructions > INSTRUCTION_LIMIT * 1.2 then
    kernel.error, kernel.has_failed = ok and TOO_LONG or kernel.describe(result), true
    main = nil
  elseif coroutine.status(main) == "dead" then
    main = nil
  else
    filter = type(result) == "string" and result or nil
  end
end

-- Runs no code of the program's, which no watchdog would guard here.
function kernel.describe(failure)
  local kind = type(failure)
  return (kind == "string" or kind == "number") and tostring(failure) or kind
end

-- An event that the program is not waiting for is lost.
function kernel.resume()
  if main and not is_started then
    is_started = true
    enter()
  elseif main and first <= last then
    local event = queue[first]
    queue[first], first = nil, first + 1
    if not filter or filter == event[1] or event[1] == "terminate" then
      enter(table.unpack(event, 1, event.n))
    end
  end
  return main and last - first + 1 or -1
end

python = nil
return kernel
