-- The rest is the same for every shape. It works out the trips, and then makes them.
local size = tonumber(... or "")
if not size or size % 1 ~= 0 or size < smallest or size > largest then
  error(("Run me with a size from %d to %d."):format(smallest, largest), 0)
end
local sleep = sleep or os and os.sleep or turtle.detect -- a look takes a tick

-- The shape moves a pen. The turtle follows only to place a block, and by the direct way.
local X, Y, Z = 1, 2, 3
local pen, heading, material = { 0, 1, 0 }, 0, materials[1]
local at, axis, heights = { -1, 0, 0 }, X, {}
local trips, trip, total = {}, { load = {}, stacks = 0, moves = 0 }, { moves = 0 }

local function column(cell) return cell[X] * 65536 + cell[Z] end
local function add(counts, name) counts[name] = (counts[name] or 0) + 1 end

local function move(call, along, by)
  trip[#trip + 1], at[along] = call, at[along] + by
  add(trip, "moves") add(total, "moves")
end

local function turn()
  trip[#trip + 1], axis = axis == X and "turnRight" or "turnLeft", X + Z - axis
end

local function flyTo(goal)
  while at[Y] < goal[Y] do move("up", Y, 1) end
  while column(at) ~= column(goal) do
    if at[axis] == goal[axis] then turn() end
    local by = goal[axis] > at[axis] and 1 or -1
    at[axis] = at[axis] + by
    while at[Y] < (heights[column(at)] or 0) do move("up", Y, 1) end
    move(by > 0 and "forward" or "back", axis, 0)
  end
  while at[Y] > goal[Y] do move("down", Y, -1) end
end

local function endTrip()
  flyTo { -1, 0, 0 }
  if axis == Z then turn() end
  trips[#trips + 1], trip = trip, { load = {}, stacks = 0, moves = 0 }
  if #trips % 16 == 0 then sleep(0) end
end

function forward(steps)
  local along = heading % 2 == 0 and X or Z
  pen[along] = pen[along] + (steps or 1) * (heading < 2 and 1 or -1)
end
function back(steps) forward(-(steps or 1)) end
function up(steps) pen[Y] = pen[Y] + (steps or 1) end
function down(steps) up(-(steps or 1)) end
function turnLeft() heading = (heading + 3) % 4 end
function turnRight() heading = (heading + 1) % 4 end
function use(number) material = materials[number] end

function placeDown()
  if math.min(pen[X], pen[Y] - 1, pen[Z]) < 0 then error("The shape has no such size.", 0) end
  if (heights[column(pen)] or 0) >= pen[Y] then return end
  local function opensStack() return (trip.load[material] or 0) % 64 == 0 end
  if trip.moves > 15000 or trip.stacks == 15 and opensStack() then endTrip() end
  if opensStack() then add(trip, "stacks") end
  flyTo(pen)
  trip[#trip + 1], heights[column(pen)] = material, pen[Y]
  add(trip.load, material) add(total, material)
end

local function short(name) return (name:gsub("^minecraft:", "")) end

-- How many of an item the turtle holds, and in which slot.
local function find(name)
  local count, first = 0, nil
  for slot = 16, 1, -1 do
    local item = turtle.getItemDetail(slot)
    if item and item.name == name then count, first = count + item.count, slot end
  end
  return count, first
end

local function coalFor(moves)
  local fuel = turtle.getFuelLevel()
  return fuel == "unlimited" and 0 or math.max(0, math.ceil((moves - fuel) / 80))
end

-- Burn what coal the trip needs. Returns an item that is still lacking, and how many.
local function lacking(needs)
  for _, fuel in ipairs { "minecraft:coal", "minecraft:charcoal" } do
    while coalFor(needs.moves) > 0 and find(fuel) > 0 do
      turtle.select(select(2, find(fuel)))
      if not turtle.refuel(math.min(64, coalFor(needs.moves))) then break end
    end
  end
  if coalFor(needs.moves) > 0 then return "minecraft:coal", coalFor(needs.moves) end
  for name, count in pairs(needs.load) do
    if find(name) < count then return name, count - find(name) end
  end
end

-- A turtle can take only a chest's first stack, so it takes all that it can hold, has the chest
-- move what is still lacking to the front, and puts back what it does not need.
local function restock(needs)
  local told
  while lacking(needs) do
    local chest = peripheral and peripheral.wrap and peripheral.wrap("front")
    local _, block = turtle.inspect()
    local kind = type(block) == "table" and block.name or ""
    chest = chest and chest.pushItems and chest
    local hasChest = chest or kind:find("chest") or kind:find("barrel")
    repeat turtle.select(1) until not (hasChest and turtle.suck() and lacking(needs))
    local name, count = lacking(needs)
    local front = 1
    for slot, item in pairs(name and chest and chest.list() or {}) do
      local isWanted = item.name == name and slot > front
      if isWanted and chest.pushItems("front", slot, 64, front) > 0 then front = front + 1 end
    end
    for slot = hasChest and 16 or 0, 1, -1 do
      local item = turtle.getItemDetail(slot)
      local spare = item and find(item.name) - (needs.load[item.name] or 0) or 0
      if spare > 0 and turtle.select(slot) then turtle.drop(math.min(spare, item.count)) end
    end
    if name and front == 1 then
      local request = ("Put %d more %s in me or in my chest."):format(count, short(name))
      if request ~= told then print(request) end
      told = request
      sleep(2)
    end
  end
end

local function try(step)
  if turtle[step] then return turtle[step]() end
  local item = turtle.getItemDetail()
  if not item or item.name ~= step then
    local _, slot = find(step)
    if not slot then return false, "I have no " .. short(step) end
    turtle.select(slot)
  end
  return turtle.placeDown()
end

local function perform(step)
  local ok, reason = try(step)
  if not ok then print(("%s. I will wait."):format(reason or "Something is in my way")) end
  while not ok do
    sleep(1)
    ok = try(step)
  end
end

shape(math.floor(size))
if trip.stacks == 0 then error("The shape has no block at this size.", 0) end
endTrip()
print(("Size %d takes %d coal and:"):format(size, coalFor(total.moves)))
for _, name in ipairs(materials) do print(("%d %s"):format(total[name] or 0, short(name))) end
for _, each in ipairs(trips) do
  perform("turnRight") perform("turnRight")
  restock(each)
  perform("turnRight") perform("turnRight")
  for _, step in ipairs(each) do perform(step) end
end
print("Done.")
