-- What a leader does to take the others of its swarm from the chest and to collect them, and what
-- each of them does to reach its home. See "Chores" in docs/protocol.md.
--
-- A chore looks at how things stand and does what is left, so it can be cut off and asked again.

local runtime, stance, diary, settings, folder = ...
local blocks, files, inventory = runtime.blocks, runtime.files, runtime.inventory

local PATIENCE = 15 -- tries, a second apart, before the bridge is told
local FLIGHT = folder .. "/flight" -- the ids of the turtles that a newcomer has been above
local SIDES = { [""] = "front", Up = "top", Down = "bottom" }
local KINDS = {
  turtle = { "computercraft:turtle_normal", "computercraft:turtle_advanced", words = "a turtle" },
  drive = { "computercraft:disk_drive", words = "a disk drive" },
  floppy = { "computercraft:disk", words = "a floppy disk" },
  coal = { "minecraft:coal", "minecraft:charcoal", words = "coal" },
  pickaxe = { "minecraft:diamond_pickaxe", words = "a new diamond pickaxe" },
}
local IN_MID_AIR = "If no mob is there, this game places nothing in mid-air: put any block on top "
  .. "of that cell, or stand the turtles in a row and leave out --from-chest."

-- A disk's startup runs in place of a turtle's own. A newcomer takes the leader's key, by which
-- the bridge knows it for one of this world.
local SIGNATURE = "-- Written by turtlegp, to start the turtle under this drive.\n"
local STARTUP = SIGNATURE
  .. [[
local leader, folder, key, address, token = %d, %q, %q, %q, %q
if not turtle or peripheral.getType("top") ~= "drive" then return end
if os.getComputerID() == leader then return shell.run(folder .. "/main.lua") end
fs.delete(folder)
local file = fs.open(folder .. "/settings.json", "w")
file.write(textutils.serialiseJSON({ key = key }))
file.close()
while true do
  shell.run("wget", "run", address .. "/install", token)
  if fs.exists(folder .. "/main.lua") then return end
  sleep(5)
end
]]

local chores = {}

-- `need` is "supplies", "obstacle", or "time" for what may pass by itself.
local function fail(need, reason) error({ need = need, reason = reason }, 0) end

local function insist(is_done, try, trouble, remedy)
  local ok, reason
  for _ = 1, PATIENCE do
    if is_done() then return end
    ok, reason = try()
    if not ok then runtime.events.nap() end
  end
  trouble = trouble and ("%s: %s."):format(trouble, reason or "nothing happens")
  if remedy and tostring(reason):find("here$") then fail("obstacle", trouble .. " " .. remedy) end
  fail("time", trouble)
end

local function move(call, trouble)
  local has_moved, reason
  insist(function() return has_moved end, function()
    has_moved, reason = call()
    return has_moved, reason
  end, trouble)
end

local function is_of(kind, block)
  return block ~= nil and (block.name == KINDS[kind][1] or block.name == KINDS[kind][2])
end

local function id_on(side)
  return peripheral.getType(side) == "turtle" and peripheral.call(side, "getID") or -1
end

-- The id of the turtle there, if there is one. One that was never on has -1.
local function turtle_at(side)
  return is_of("turtle", blocks.look(side)) and id_on(SIDES[side]) or nil
end

local function set_of(ids)
  local set = {}
  for _, id in ipairs(ids) do
    set[id] = true
  end
  return set
end

-- Wait for a turtle that is passing, and name any other block.
local function await_room(side, where)
  insist(function()
    local block = blocks.look(side)
    if is_of("turtle", block) then return false end
    if not blocks.is_solid(block) then return true end
    fail("obstacle", ("Remove the %s %s."):format(block.name:match("[^:]*$"), where))
  end, function() end)
end

-- The chest.

local function slot_of(kind)
  for _, name in ipairs(KINDS[kind]) do
    local slot = inventory.find(name)
    if slot then return slot end
  end
end

local function open_chest()
  stance.face(stance.CHEST)
  turtle.detect() -- a tick, in which the game attaches what is now in front
  return runtime.storage.open(function(side) return side == "back" end)
    or fail("supplies", "There is no chest behind it.")
end

local function put_away()
  if inventory.is_empty() then return end
  local chests = open_chest()
  for slot = 1, inventory.SLOTS do
    if turtle.getItemCount(slot) > 0 and chests.look() then chests.put(slot, 64) end
  end
end

local function make_room()
  if not inventory.empty_slot() then put_away() end
  if not inventory.empty_slot() then fail("supplies", "The chest is full. Make room in it.") end
end

-- Unless it has some. Gives their slot, if it has some now.
local function fetch(kind, count)
  for _, name in ipairs(KINDS[kind]) do
    if slot_of(kind) then break end
    make_room()
    local chests = open_chest()
    if chests.look()[name] then chests.take(name, count or 1) end
  end
  return slot_of(kind)
end

local function hold(kind)
  if not slot_of(kind) then fail("supplies", "Put " .. KINDS[kind].words .. " in the chest.") end
  inventory.select(slot_of(kind))
end

local function place_above(kind, where, remedy)
  if is_of(kind, blocks.look("Up")) then return end
  await_room("Up", where)
  insist(function() return is_of(kind, blocks.look("Up")) end, function()
    hold(kind)
    return turtle.placeUp()
  end, ("It cannot place %s %s"):format(KINDS[kind].words, where), remedy)
end

-- The drive, which stands two blocks above home.

local function rise()
  if (inventory.fuel() or 2) < 2 then
    fetch("coal")
    hold("coal")
    turtle.refuel(1)
  end
  await_room("Up", "above it")
  move(stance.rise, "It cannot go up")
end

local function floppy()
  turtle.detect()
  return peripheral.getType("top") == "drive" and peripheral.call("top", "getMountPath") or nil
end

local function is_ours(path) return (files.read(path) or ""):sub(1, #SIGNATURE) == SIGNATURE end

function chores.set_drive()
  if turtle_at("Up") then return end -- a newcomer, so this has been done
  fetch("drive")
  fetch("floppy")
  rise()
  place_above("drive", "two blocks above it", IN_MID_AIR)
  insist(floppy, function()
    hold("floppy")
    return turtle.dropUp(1)
  end, "The drive above it takes no floppy disk")
  local disk = "/" .. floppy()
  local startup, draft = disk .. "/startup.lua", disk .. "/.turtlegp"
  if fs.exists(disk .. "/startup") or fs.exists(startup) and not is_ours(startup) then
    fail("supplies", "The floppy disk in the drive above it has a startup. Swap it for another.")
  end
  local id, key = os.getComputerID(), settings.key
  files.write(draft, STARTUP:format(id, folder, key, settings.address, settings.token))
  fs.delete(startup)
  fs.move(draft, startup)
end

function chores.take_drive()
  make_room()
  rise()
  local disk = floppy()
  if disk then
    -- It holds the token.
    if is_ours(disk .. "/startup.lua") then fs.delete(disk .. "/startup.lua") end
    fs.delete(disk .. "/.turtlegp")
  end
  while is_of("drive", blocks.look("Up")) do
    if not inventory.empty_slot() then
      make_room()
      rise()
    elseif not turtle.suckUp() then
      local function is_gone() return not is_of("drive", blocks.look("Up")) end
      insist(is_gone, turtle.digUp, "It cannot dig the drive")
    end
  end
  put_away()
end

-- The others, who come and go by the cell above the leader.

-- Have a turtle there that is not yet of the `crew`, facing the `side` of its home, and switched
-- on. Gives its id. Without a side, none is placed.
function chores.bring(asked)
  local crew = set_of(asked.crew)
  insist(function() return not crew[turtle_at("Up") or false] end, function() end)
  if not turtle_at("Up") then
    if not asked.side then return end
    fetch("turtle")
    hold("turtle")
    if asked.coal > 0 then fetch("coal", asked.coal) end
    stance.face(asked.side == "left" and stance.LEFT or stance.RIGHT)
    place_above("turtle", "above it")
  end
  local id = -1
  insist(function() return id >= 0 end, function()
    turtle.detect()
    if peripheral.getType("top") == "turtle" then peripheral.call("top", "turnOn") end
    id = turtle_at("Up") or -1
    return true
  end, "The turtle above it does not start")
  return id
end

function chores.hand(asked)
  fetch(asked.item, asked.count)
  hold(asked.item)
  if turtle_at("Up") == asked.computer then turtle.dropUp(asked.count) end
end

-- The one time that a turtle digs another. What that carries is taken first, lest any of it spill.
function chores.collect(asked)
  local function is_gone() return turtle_at("Up") ~= asked.computer end
  while not is_gone() do
    make_room()
    if not turtle.suckUp() then insist(is_gone, turtle.digUp, "It cannot dig the other") end
  end
end

chores.put_away = put_away

-- A newcomer's own.

-- Burn and equip what it was handed. Gives 1 if it has a tool.
function chores.equip(asked)
  if inventory.fuel() then inventory.burn(asked.fuel, {}) end
  await_room("", "above the row")
  local _, reason = turtle.dig()
  if reason ~= "No tool to dig with" then return 1 end
  if not slot_of("pickaxe") then return 0 end
  hold("pickaxe")
  -- The side that has no modem.
  if (peripheral.isPresent("left") and turtle.equipRight or turtle.equipLeft)() then return 1 end
  fail("supplies", "A pickaxe that is used or enchanted will not do. Swap its own for a new one.")
end

-- Fly along the `crew` and drop into the first gap, so that it never needs to know where it is.
-- Gives how far from the leader it has landed.
function chores.line_up(asked)
  local crew, passed, distance, has_landed = set_of(asked.crew), {}, 0, false
  local function note(entry)
    if entry == "landed" then
      has_landed = true
    elseif not passed[tonumber(entry)] then
      passed[tonumber(entry)], distance = true, distance + 1
    end
  end
  local function keep(entry)
    diary.add(FLIGHT, entry)
    note(entry)
  end
  for _, entry in ipairs(diary.entries(FLIGHT)) do
    note(entry)
  end

  local function is_behind()
    turtle.detect()
    return passed[id_on("back")]
  end
  if has_landed and not is_behind() then return distance end -- it has turned, too
  while not has_landed do
    local below = turtle_at("Down")
    if is_behind() then
      keep("landed")
    elseif not below then
      await_room("Down", "in the row")
      move(turtle.down, "It cannot go down into the row")
      keep("landed")
    elseif crew[below] then
      keep(("%d"):format(below))
      await_room("", "above the row")
      move(turtle.forward, "It cannot fly along the row")
    else
      fail("obstacle", "Another turtle stands in the row. Take it away.")
    end
  end
  turtle[asked.side == "left" and "turnRight" or "turnLeft"]()
  return distance
end

return function(asked)
  local ok, result = pcall(chores[asked.name], asked)
  if result == "Terminated" then error(result, 0) end
  stance.rest()
  if ok then return { result = result } end
  return type(result) == "table" and result or { need = "obstacle", reason = tostring(result) }
end
