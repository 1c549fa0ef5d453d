-- Getting items and fuel, from storage or from a player, and waiting when there are none.
local events = require "events"
local geometry = require "geometry"
local inventory = require "inventory"
local notes = require "notes"
local storage = require "storage"

local supplies = {}

local SPARE_FUEL = 100 -- for finding its bearings after a reboot
local RUMMAGE_PERIOD = 30 -- seconds, so that a player gets at the chest in between
local ROOM_TO_SORT = 2 -- slots
-- The faces on the turtle's sides while it faces the chest.
local FACES = { back = 0, left = 1, right = 3, top = geometry.UP, bottom = geometry.DOWN }

local function fuel_goal(moves) return math.min(inventory.fuel_limit(), moves + SPARE_FUEL) end

local function shortage(items, fuel, advice)
  local parts = {}
  for i, item in ipairs(items) do
    parts[i] = ("%d %s"):format(item.count, item.name)
  end
  if fuel then parts[#parts + 1] = ("%d fuel (%d coal)"):format(fuel, math.ceil(fuel / 80)) end
  return {
    kind = "supplies",
    items = #items > 0 and items or nil,
    fuel = fuel,
    advice = advice,
    text = "Need " .. table.concat(parts, ", ") .. ". " .. advice,
  }
end

-- A skipped item is placed while there is any, and never waited for.
function supplies.skip(log, name) log.keep("without:" .. name, "yes") end

function supplies.is_skipped(work, name) return work.log.kept["without:" .. name] ~= nil end

local function heed_key(work, need, key)
  for _, item in ipairs(need.may_skip and key and key:lower() == "s" and need.items or {}) do
    supplies.skip(work.log, item.name)
  end
end

local function wait(work, need)
  need.may_skip = need.items ~= nil and not work.job.inspect
  heed_key(work, need, work.wait(need))
end

-- Wait until a player has put the material in use in the turtle. False if it is skipped.
function supplies.await_material(work)
  local material = work.material
  while not inventory.find(material.name) do
    if supplies.is_skipped(work, material.name) then return false end
    work.log.keep("loaded", "yes") -- an empty turtle may have been broken and put down elsewhere
    local wanted = math.max(1, math.min(64, material.count - material.placed))
    local items = { { name = material.name, count = wanted } }
    wait(work, shortage(items, nil, "Put them in the turtle."))
  end
  return true
end

-- The fuel level once it is at least `least`, filling up to `goal` if need be. Nil if unlimited.
function supplies.await_fuel(work, least, goal)
  local level = inventory.fuel()
  if not level or level >= least then return level end
  least, goal = math.min(least, inventory.fuel_limit()), fuel_goal(math.max(least, goal))
  work.record()
  while true do
    inventory.burn(goal, work.materials)
    level = inventory.fuel()
    if level >= least then return level end
    wait(work, shortage({}, goal - level, "Put coal in the turtle."))
  end
end

-- The slots that hold what the turtle has dug out of the land, if it does not build with that
-- or `is_any` will do.
function supplies.spoil_slots(work, is_any)
  local slots = {}
  for slot = 1, inventory.SLOTS do
    local stack = turtle.getItemDetail(slot)
    local is_spoil = stack and work.log.kept["spoil:" .. stack.name]
    if is_spoil and (is_any or not work.materials[stack.name]) then slots[#slots + 1] = slot end
  end
  return slots
end

-- Storage has no room for the spoil, and the slots are needed.
local function dump_spoil(work, is_any)
  for _, slot in ipairs(supplies.spoil_slots(work, is_any)) do
    local stack = turtle.getItemDetail(slot)
    inventory.select(slot)
    local is_gone = turtle.dropUp() or turtle.dropDown()
    if is_gone then notes.add_dropped(work, stack.name, stack.count) end
    work.is_storage_full = true
  end
end

-- Keep at most one partial stack of an item, so that the load takes the fewest slots.
local function put_back(load, put)
  local wanted, has_partial = {}, {}
  for _, item in ipairs(load) do
    wanted[item.name] = item.count
  end
  for slot = 1, inventory.SLOTS do
    local stack = turtle.getItemDetail(slot)
    if stack then
      local name = stack.name
      local keep = math.min(stack.count, wanted[name] or 0)
      if keep < stack.count + turtle.getItemSpace(slot) then
        keep = has_partial[name] and 0 or keep
        has_partial[name] = true
      end
      wanted[name] = (wanted[name] or 0) - keep
      if keep < stack.count then put(slot, stack.count - keep) end
    end
  end
end

function supplies.fuel_in(work, totals)
  for _, fuel in ipairs(inventory.FUELS) do
    if not work.materials[fuel.name] and totals[fuel.name] then return fuel end
  end
end

local function refuel(work, chests, goal, load)
  while inventory.fuel() < goal do
    local level, fuel = inventory.fuel(), supplies.fuel_in(work, chests.look())
    if not fuel then return end
    if not inventory.empty_slot() then
      chests.put(turtle.getSelectedSlot(), 64)
      chests.look()
    end
    chests.take(fuel.name, math.ceil((goal - level) / fuel.moves))
    inventory.burn(goal, work.materials)
    put_back(load, chests.put) -- an empty bucket
    if inventory.fuel() <= level then return end
  end
end

local function take_load(chests, load)
  for _, item in ipairs(load) do
    repeat
      local held, partial = inventory.count(item.name)
    until held >= item.count
      or not (chests.look()[item.name] and chests.take(item.name, item.count - held, partial))
  end
end

local function missing_from(work, load)
  local items = {}
  for _, item in ipairs(load) do
    local missing = item.count - inventory.count(item.name)
    if missing > 0 and not supplies.is_skipped(work, item.name) then
      items[#items + 1] = { name = item.name, count = missing }
    end
  end
  return items
end

local function fuel_short_of(goal)
  local level = goal and inventory.fuel()
  return level and level < goal and goal - level or nil
end

-- For a chest that cannot be sorted: take stacks as they come, as many as the slots hold.
local function rummage(work, load, goal)
  put_back(load, storage.drop)
  if not inventory.empty_slot() then dump_spoil(work) end
  while (#missing_from(work, load) > 0 or fuel_short_of(goal)) and turtle.suck() do
    if goal then inventory.burn(goal, work.materials) end
  end
  put_back(load, storage.drop)
end

-- What later loads will lack, in the order of use, as far as it fits `room` slots beside `now`.
local function needed_later(work, now, room)
  local list, entries, left = {}, {}, {}
  for name, count in pairs(work.stored) do
    left[name] = count
  end
  for _, item in ipairs(now) do
    room = room - math.ceil(item.count / 64)
  end
  for _, item in ipairs(work.loads_later()) do
    local name = item.name
    local lacking = supplies.is_skipped(work, name) and 0 or item.count - (left[name] or 0)
    left[name] = math.max(0, -lacking)
    if lacking > 0 then
      room = room - math.ceil(lacking / 64)
      if room < ROOM_TO_SORT then break end
      if not entries[name] then
        entries[name] = { name = name, count = 0 }
        list[#list + 1] = entries[name]
      end
      entries[name].count = entries[name].count + lacking
    end
  end
  return list
end

-- Why storage that can be listed has not given all that is wanted.
local function explain(work, chests, items, fuel)
  local absent = {}
  for _, item in ipairs(items) do
    if not work.stored[item.name] then absent[#absent + 1] = item end
  end
  if fuel and supplies.fuel_in(work, work.stored) then fuel = nil end
  if #absent == 0 and not fuel then
    return { kind = "room", text = "The chest is full. Need room in it, or in the turtle." }
  end
  local need = shortage(absent, fuel, "Put them in the chest.")
  need.later = needed_later(work, absent, chests.free_slots())
  return need
end

local function open_storage(work)
  return storage.open(function(side)
    return FACES[side] and work.site.in_box(geometry.neighbour(work.site.home, FACES[side]))
  end)
end

-- One round at the chest. Returns what keeps the turtle from leaving, or nil.
local function try_to_load(work, order, may_rummage)
  local chests, load, goal = open_storage(work), order.load, order.fuel_goal
  if goal then inventory.burn(goal, work.materials) end
  if chests then
    put_back(load, chests.put)
    if goal then refuel(work, chests, goal, load) end
    take_load(chests, load)
    put_back(load, chests.put) -- a full chest may have room by now
    dump_spoil(work)
    work.stored = chests.look()
  end
  local items, fuel = missing_from(work, load), fuel_short_of(order.least_fuel)
  if #items == 0 and not fuel then
    if not chests and #supplies.spoil_slots(work) > 0 and storage.is_seen() then
      put_back(load, storage.drop)
    end
    return nil
  end
  if chests and not chests.is_stuck then return explain(work, chests, items, fuel) end
  if not (chests and chests.has_front or storage.is_seen()) then
    return shortage(items, fuel, "There is no chest behind home.")
  end
  if may_rummage then rummage(work, load, goal) end
  items, fuel = missing_from(work, load), fuel_short_of(order.least_fuel)
  -- The rest may come within reach once some is used, so it leaves with what it has.
  local may_leave = #items == 0 or not order.urgent or inventory.find(order.urgent)
  if fuel or not (may_leave or supplies.is_skipped(work, order.urgent)) then
    return shortage(items, fuel, "Put them in the turtle.")
  end
end

-- Leave with exactly `load` and fuel for `moves`. Each round starts from what the turtle holds,
-- so a restock that was cut short is simply done again. `urgent` is an item that has run out.
function supplies.restock(work, load, moves, urgent)
  work.record()
  work.log.keep("loaded", nil)
  local order = {
    load = load,
    urgent = urgent,
    least_fuel = math.min(inventory.fuel_limit(), moves),
    -- Refuelling takes time, so do it once for the rest of the job.
    fuel_goal = fuel_short_of(fuel_goal(moves))
      and fuel_goal(math.max(moves, work.job.moves - work.moves)),
  }
  local need
  for round = 0, math.huge do
    local function try() need = try_to_load(work, order, round % RUMMAGE_PERIOD == 0) end
    local shown = need
    if shown and shown.may_skip then
      heed_key(work, shown, events.listening(try))
    else
      try()
    end
    work.log.keep("loaded", not inventory.is_empty() and "yes" or nil)
    if not need then return end
    need.seconds = round
    if need.kind ~= "room" or round > inventory.SLOTS then
      wait(work, need)
    elseif round == inventory.SLOTS then
      dump_spoil(work, true)
    end
  end
end

return supplies
