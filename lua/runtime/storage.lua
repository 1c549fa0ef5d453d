-- The chests at home, and those on a wired network there.
--
-- turtle.suck takes only the first stack of the chest in front, so the chests beside the turtle
-- are made to sort the wanted one into that slot. Up to seven such calls fit in the turtle's
-- animation. A chest on a network pushes straight into the turtle.
local blocks = require "blocks"
local inventory = require "inventory"

local storage = {}

local FRONT = "front"
local SIDES = { front = true, back = true, left = true, right = true, top = true, bottom = true }
local MACHINES = { "furnace", "smoker", "hopper", "dispenser", "dropper", "brewing", "crafter" }
local LISTS_AT_ONCE = 64 -- each is an event, and the game's queue holds 256

-- Whether a container is in front, for a game in which `open` finds none.
function storage.is_seen() return blocks.is_chest(blocks.look("")) end

-- Into the chest in front. Call it only if one is there, or the items spill.
function storage.drop(slot, count)
  inventory.select(slot)
  turtle.drop(count)
end

local function is_machine(name)
  local kind = peripheral.getType and peripheral.getType(name) or ""
  for _, word in ipairs(MACHINES) do
    if kind:find(word) then return true end
  end
end

-- The chests, any in front first and those on a network last, and the turtle's name there.
local function find_chests(is_excluded)
  local names, chests, far, own_name = { FRONT }, {}, {}, nil
  for _, name in ipairs(peripheral.getNames and peripheral.getNames() or {}) do
    if name ~= FRONT and not is_excluded(name) then names[#names + 1] = name end
  end
  for _, name in ipairs(names) do
    local api = peripheral.wrap(name) or {}
    own_name = own_name or SIDES[name] and api.getNameLocal and api.getNameLocal()
    if api.list and api.size and api.pushItems and (name == FRONT or not is_machine(name)) then
      local chest = { name = name, api = api, is_far = not SIDES[name] }
      table.insert(chest.is_far and far or chests, chest)
    end
  end
  for _, chest in ipairs(own_name and far or {}) do
    chests[#chests + 1] = chest
  end
  return chests, own_name
end

-- A chest that has just been broken lists nothing.
local function list_all(chests)
  local calls = {}
  for i, chest in ipairs(chests) do
    calls[i] = function() chest.slots = chest.api.list() or {} end
  end
  local together = #calls > 1 and parallel and parallel.waitForAll
  for first = 1, #calls, together and LISTS_AT_ONCE or 1 do
    if together then
      together((table.unpack or unpack)(calls, first, math.min(#calls, first + LISTS_AT_ONCE - 1)))
    else
      calls[first]()
    end
  end
end

-- A network shows a chest once for each modem that touches it, under names that do not tell.
local function distinct(chests)
  local kept, seen = {}, {}
  for _, chest in ipairs(chests) do
    local stacks = {}
    for slot, stack in pairs(chests[#chests].is_far and chest.slots or {}) do
      stacks[#stacks + 1] = ("%d %s %d"):format(slot, stack.name, stack.count)
    end
    table.sort(stacks)
    local content = table.concat(stacks, " ")
    if not (chest.is_far and seen[content]) then kept[#kept + 1] = chest end
    seen[content] = true
  end
  return kept
end

local function size_of(chest)
  chest.size = chest.size or chest.api.size() or 0
  return chest.size
end

local function by_count(a, b)
  if a.count ~= b.count then return a.count < b.count end
  return a.rank < b.rank or a.rank == b.rank and a.slot < b.slot
end

-- Nil unless a container is there as a peripheral. `is_excluded(side)` keeps out the build's own.
function storage.open(is_excluded)
  if not (peripheral and peripheral.wrap) then return nil end
  local chests, own_name = find_chests(is_excluded)
  if #chests == 0 then return nil end
  local front = chests[1].name == FRONT and chests[1]
  -- Stuck chests will not sort. Those beside the turtle are reached only through the one in front.
  local self = { is_stuck = not front and not chests[#chests].is_far, has_front = front }

  -- The total of each item. What follows works from the latest such look.
  function self.look()
    list_all(chests)
    local totals = {}
    for _, chest in ipairs(distinct(chests)) do
      for _, stack in pairs(chest.slots) do
        totals[stack.name] = (totals[stack.name] or 0) + stack.count
      end
    end
    return totals
  end

  function self.free_slots()
    local free = 0
    for _, chest in ipairs(distinct(chests)) do
      free = free + size_of(chest)
      for _ in pairs(chest.slots) do
        free = free - 1
      end
    end
    return free
  end

  local function transfer(method, ...)
    local ok, moved = pcall(method, ...)
    if moved == "Terminated" then error(moved, 0) end
    self.is_stuck = self.is_stuck or not ok
    return ok and moved or 0
  end

  local function stacks_of(name, is_far)
    local stacks = {}
    for rank, chest in ipairs(chests) do
      for slot, stack in pairs(chest.is_far == is_far and chest.slots or {}) do
        if stack.name == name and not (chest == front and slot == 1) then
          stacks[#stacks + 1] = { chest = chest, rank = rank, slot = slot, count = stack.count }
        end
      end
    end
    table.sort(stacks, by_count)
    return stacks
  end

  local function to_front(stack)
    return transfer(stack.chest.api.pushItems, FRONT, stack.slot, 64, 1)
  end

  -- Move the stack in the front chest's slot 1 to a free slot beside the turtle, if there is one.
  local function vacate()
    for _, chest in ipairs(chests) do
      for slot = chest.is_far and 0 or size_of(chest), chest == front and 2 or 1, -1 do
        if not chest.slots[slot] then
          return transfer(front.api.pushItems, chest.name, 1, 64, slot)
        end
      end
    end
  end

  -- Put a stack where an unwanted one is, in slot 1. Returns how many came.
  local function swap_to_front(stack)
    local vacated = vacate()
    if vacated then return vacated > 0 and to_front(stack) or 0 end
    -- The chests are full, so the turtle holds the unwanted stack for a moment.
    local spare = inventory.empty_slot()
    if not spare then return 0 end
    inventory.select(spare)
    if not turtle.suck(math.min(64, front.slots[1].count)) then return 0 end
    local moved = to_front(stack)
    turtle.drop()
    return moved
  end

  -- Gather up to `count` of an item in slot 1, and return how many of them are there.
  local function gather(name, count)
    local stacks, top = stacks_of(name, false), front.slots[1]
    local gathered = top and top.name == name and top.count or 0
    local pushes = 0
    while gathered < count and #stacks > 0 do
      -- Small stacks first, so that they do not pile up; then large ones, to be done in time.
      local stack = table.remove(stacks, pushes < 2 and 1 or #stacks)
      local moved = top and gathered == 0 and swap_to_front(stack) or to_front(stack)
      if moved == 0 then break end
      gathered, pushes = gathered + moved, pushes + 1
    end
    return math.min(gathered, count)
  end

  -- Take up to `count` of an item, at most a stack, into `slot` or else a free slot.
  -- Returns whether any came.
  function self.take(name, count, slot)
    if not slot and not inventory.empty_slot() then return false end
    count = math.min(count, slot and turtle.getItemSpace(slot) or 64)
    local before, gathered = inventory.count(name), front and gather(name, count) or 0
    local far = gathered == 0 and stacks_of(name, true)[1]
    if gathered > 0 then
      if slot then inventory.select(slot) end
      turtle.suck(gathered)
    elseif far then
      transfer(far.chest.api.pushItems, own_name, far.slot, count, slot or inventory.empty_slot())
    end
    return inventory.count(name) > before
  end

  -- Put items from a slot into the chest in front, and what does not fit into the others.
  function self.put(slot, count)
    local keep = math.max(0, turtle.getItemCount(slot) - count)
    local function surplus() return turtle.getItemCount(slot) - keep end
    if front then storage.drop(slot, count) end
    for _, chest in ipairs(chests) do
      if surplus() <= 0 then return end
      if chest.is_far then
        transfer(chest.api.pullItems, own_name, slot, surplus())
      elseif front and chest ~= front and transfer(front.api.pushItems, chest.name, 1) > 0 then
        storage.drop(slot, surplus())
      end
    end
  end

  return self
end

return storage
