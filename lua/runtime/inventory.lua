-- The 16 slots and the tank. turtlegp/game/inventory.py predicts these calls one for one.
local inventory = { SLOTS = 16 }

local FUEL_LIMIT = 20000

-- In order of preference. Nothing else is burnt, so planks and logs are safe.
inventory.FUELS = {
  { name = "minecraft:coal", moves = 80 },
  { name = "minecraft:charcoal", moves = 80 },
  { name = "minecraft:coal_block", moves = 800 },
  { name = "minecraft:lava_bucket", moves = 1000 },
}

-- The fuel level, or nil where fuel is unlimited.
function inventory.fuel() return turtle.getFuelLevel and tonumber((turtle.getFuelLevel())) end

-- An advanced turtle is filled no further than an ordinary one, so both take the same time.
function inventory.fuel_limit()
  return math.min(
    FUEL_LIMIT,
    turtle.getFuelLimit and tonumber((turtle.getFuelLimit())) or FUEL_LIMIT
  )
end

function inventory.select(slot)
  if turtle.getSelectedSlot() ~= slot then turtle.select(slot) end
end

-- The first slot with an item and the count there, trying `likely` before the others.
function inventory.find(name, likely)
  for slot = likely and 0 or 1, inventory.SLOTS do
    local tried = slot == 0 and likely or slot
    local stack = turtle.getItemDetail(tried)
    if stack and stack.name == name then return tried, stack.count end
  end
end

-- How many of an item the turtle has, and the first of its stacks that is not full.
function inventory.count(name)
  local total, partial = 0, nil
  for slot = 1, inventory.SLOTS do
    local stack = turtle.getItemDetail(slot)
    if stack and stack.name == name then
      total = total + stack.count
      partial = partial or turtle.getItemSpace(slot) > 0 and slot or nil
    end
  end
  return total, partial
end

function inventory.count_in(slot, name)
  local stack = turtle.getItemDetail(slot)
  return stack and stack.name == name and stack.count or 0
end

function inventory.totals()
  local totals = {}
  for slot = 1, inventory.SLOTS do
    local stack = turtle.getItemDetail(slot)
    if stack then totals[stack.name] = (totals[stack.name] or 0) + stack.count end
  end
  return totals
end

-- Whether the turtle holds nothing, apart from what is in the slot `except`.
function inventory.is_empty(except)
  for slot = 1, inventory.SLOTS do
    if slot ~= except and turtle.getItemDetail(slot) then return false end
  end
  return true
end

function inventory.empty_slot()
  for slot = 1, inventory.SLOTS do
    if not turtle.getItemDetail(slot) then return slot end
  end
end

-- Burn what fuel the turtle carries, up to the level `goal`, sparing the job's `materials`.
function inventory.burn(goal, materials)
  for _, fuel in ipairs(inventory.FUELS) do
    while not materials[fuel.name] and inventory.fuel() < goal do
      local level = inventory.fuel()
      local slot, count = inventory.find(fuel.name)
      if not slot then break end
      inventory.select(slot)
      turtle.refuel(math.min(count, math.ceil((goal - level) / fuel.moves)))
      if inventory.fuel() <= level then break end
    end
  end
end

return inventory
