-- The turtle, its peripherals, and GPS.

local G, host, kernel = ...
local expect, yield = kernel.expect, coroutine.yield

local ANY_AMOUNT = 2 ^ 31 - 1

local turtle = {}
G.turtle = turtle

-- Every other event that comes before the reply is thrown away.
local function reply(kind, number, name, replied, ...)
  if name == "terminate" then error("Terminated", 0) end
  if name == kind and replied == number then return ... end
  return reply(kind, number, yield(kind))
end

local function command(...)
  local number = host.command(...)
  if not number then return false, "Too many ongoing turtle commands" end
  return reply("turtle_response", number)
end

local function task(...)
  local ok, result = reply("task_complete", host.task(...))
  if not ok then error(result, 2) end
  return result
end

local function in_range(what, number, low, high)
  number = number < 0 and math.ceil(number) or math.floor(number)
  if not (number >= low and number <= high) then error(("%s %s out of range"):format(what, number), 3) end
  return number
end

for name, side in pairs({ forward = "front", back = "back", up = "up", down = "down" }) do
  turtle[name] = function() return command(name, "move", side) end
end

function turtle.turnLeft() return command("turnLeft", "turn", "left") end
function turtle.turnRight() return command("turnRight", "turn", "right") end
function turtle.equipLeft() return command("equipLeft", "equip") end
function turtle.equipRight() return command("equipRight", "equip") end

for suffix, side in pairs({ [""] = "front", Up = "up", Down = "down" }) do
  turtle["place" .. suffix] = function(text)
    return command("place" .. suffix, "place", side, type(text) == "string" and text or nil)
  end
  for verb in ("dig attack detect inspect compare"):gmatch("%a+") do
    local name = verb .. suffix
    turtle[name] = function() return command(name, verb, side) end
  end
  for verb in ("suck drop"):gmatch("%a+") do
    turtle[verb .. suffix] = function(count)
      count = in_range("Item count", expect(1, count, "number?") or 64, 0, 64)
      return command(verb .. suffix, verb, side, count)
    end
  end
end

for name, verb in pairs({ select = "select", compareTo = "compare_to" }) do
  turtle[name] = function(slot)
    return command(name, verb, in_range("Slot number", expect(1, slot, "number"), 1, 16) - 1)
  end
end

function turtle.transferTo(slot, count)
  slot = in_range("Slot number", expect(1, slot, "number"), 1, 16) - 1
  count = in_range("Item count", expect(2, count, "number?") or 64, 0, 64)
  return command("transferTo", "transfer", slot, count)
end

function turtle.refuel(count)
  count = math.min(expect(1, count, "number?") or ANY_AMOUNT, ANY_AMOUNT)
  return command("refuel", "refuel", in_range("Refuel count", count, 0, ANY_AMOUNT))
end

local IS_SLOT = {}
for slot = 1, 16 do IS_SLOT[slot] = true end

-- A function of a slot, which is the selected one unless it is given.
local function of_slot(answer)
  return function(slot, ...)
    if not IS_SLOT[slot] then
      slot = in_range("Slot number", expect(1, slot, "number?") or host.selected(), 1, 16)
    end
    return answer(slot - 1, ...)
  end
end

turtle.getItemCount = of_slot(function(slot) return (select(2, host.slot(slot))) end)
turtle.getItemSpace = of_slot(function(slot) return (select(3, host.slot(slot))) end)

turtle.getItemDetail = of_slot(function(slot, is_detailed)
  if is_detailed then return task("item", slot) end
  local name, count = host.slot(slot)
  return name and { name = name, count = count }
end)

function turtle.getSelectedSlot() return host.selected() end
function turtle.getFuelLevel() return host.fuel() or "unlimited" end

function turtle.getFuelLimit()
  local level, limit = host.fuel()
  return level and limit or "unlimited"
end

-- Peripherals, beside the turtle or on a wired network that it touches.

local SIDES = { "bottom", "top", "back", "front", "right", "left" }

local peripheral = {}
G.peripheral = peripheral

-- By the last of a peripheral's types. Each method is given the peripheral's name first.
local methods = { inventory = {}, peripheral_hub = {}, turtle = {}, drive = {} }

local function whole(index, number) return number and math.floor(expect(index, number, "number")) end

for method in ("size list"):gmatch("%a+") do
  methods.inventory[method] = function(name) return task("chest", name, method) end
end

for method in ("getItemDetail getItemLimit"):gmatch("%a+") do
  methods.inventory[method] = function(name, slot)
    return task("chest", name, method, whole(1, expect(1, slot, "number")))
  end
end

for method, role in pairs({ pushItems = "Target", pullItems = "Source" }) do
  methods.inventory[method] = function(name, other, slot, limit, to_slot)
    if not host.can_reach(name, expect(1, other, "string")) then
      error(("%s '%s' does not exist"):format(role, other), 2)
    elseif not host.is_container(other) then
      error(("%s '%s' is not an inventory"):format(role, other), 2)
    end
    slot, limit = whole(2, expect(2, slot, "number")), whole(3, limit) or ANY_AMOUNT
    return task("chest", name, method, other, slot, limit, whole(4, to_slot))
  end
end

for method in ("turnOn shutdown reboot getID isOn getLabel"):gmatch("%a+") do
  methods.turtle[method] = function(name) return host.call_turtle(name, method) end
end

function methods.drive.isDiskPresent(name) return host.has_disk(name) end
function methods.drive.hasData(name) return host.has_disk(name) end
function methods.drive.getMountPath(name) return host.has_disk(name) and "disk" or nil end

local modem = methods.peripheral_hub

function modem.isWireless() return false end
function modem.getNameLocal(side) return host.local_name(side) end
function modem.getNamesRemote(side) return { host.remote_names(side) } end

function modem.isPresentRemote(side, name)
  for _, remote in ipairs(modem.getNamesRemote(side)) do
    if remote == name then return true end
  end
  return false
end

for method in ("getType hasType getMethods call"):gmatch("%a+") do
  modem[method .. "Remote"] = function(side, name, ...)
    if modem.isPresentRemote(side, name) then return peripheral[method](name, ...) end
    if method == "call" then error("No peripheral: " .. name, 2) end
  end
end

local function methods_of(name)
  local types = { host.peripheral_types(name) }
  return methods[types[#types]]
end

local function name_of(thing) return type(thing) == "table" and getmetatable(thing).name or thing end

function peripheral.getName(wrapped) return name_of(expect(1, wrapped, "table")) end
function peripheral.isPresent(name) return methods_of(expect(1, name, "string")) ~= nil end

function peripheral.getType(thing)
  local first, second = host.peripheral_types(expect(1, name_of(thing), "string"))
  if not second or host.is_before(99) then return first end
  return first, second
end

function peripheral.hasType(thing, wanted)
  local first, second = peripheral.getType(thing)
  return first and (wanted == first or wanted == second)
end

if host.is_before(99) then peripheral.hasType, modem.hasTypeRemote = nil, nil end

function peripheral.getNames()
  local names = {}
  for _, side in ipairs(SIDES) do
    names[#names + 1] = methods_of(side) and side
    for _, remote in ipairs(modem.getNamesRemote(side)) do names[#names + 1] = remote end
  end
  return names
end

function peripheral.getMethods(name)
  local own, names = methods_of(expect(1, name, "string")), {}
  for method in pairs(own or {}) do names[#names + 1] = method end
  table.sort(names)
  return own and names
end

function peripheral.call(name, method, ...)
  local own = methods_of(expect(1, name, "string"))
  if not own then return nil end
  if not own[expect(2, method, "string")] then error("No such method " .. method, 2) end
  return own[method](name, ...)
end

function peripheral.wrap(name)
  local own = methods_of(expect(1, name, "string"))
  if not own then return nil end
  local wrapped = setmetatable({}, { __name = "peripheral", name = name })
  for method in pairs(own) do
    wrapped[method] = function(...) return peripheral.call(name, method, ...) end
  end
  return wrapped
end

function peripheral.find(wanted, filter)
  local found = {}
  for _, name in ipairs(peripheral.getNames()) do
    local first, second = peripheral.getType(name)
    local wrapped = (wanted == first or wanted == second) and peripheral.wrap(name)
    if wrapped and (not filter or filter(name, wrapped)) then found[#found + 1] = wrapped end
  end
  return table.unpack(found)
end

-- Without a modem it fails at once. With one, the hosts answer within the tick.
G.gps = {}

function G.gps.locate(timeout)
  expect(1, timeout, "number?")
  local x, y, z = host.position()
  if not x then return nil end
  G.os.startTimer(timeout or 2) -- the game leaves it running too
  G.os.queueEvent("modem_message")
  G.os.pullEvent("modem_message")
  return x, y, z
end
