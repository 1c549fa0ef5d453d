-- Carrying out one step on a real site, with its grass, mobs and other people's blocks.
-- Each returns the step's result and, if the bridge is to hear of it, what was seen.
local blocks = require "blocks"
local detour = require "detour"
local digging = require "digging"
local events = require "events"
local geometry = require "geometry"
local inventory = require "inventory"
local notes = require "notes"
local obstacles = require "obstacles"
local supplies = require "supplies"

local actions = {}

local MOST_CLEARINGS = 3 -- of one cell in one step, lest something that grows back hold it up

-- A restock has seen to the fuel. Under manual supply the turtle leaves only with enough for the
-- whole job or a full tank, and never burns what it would need to come home.
local function least_fuel(work)
  local job = work.job
  if job.supply == "chest" then return 1 end
  local way_home = job.size[1] + job.size[2] + job.size[3] + 100
  return math.min(job.moves - work.moves, work.moves == 0 and math.huge or way_home)
end

-- Deal with the block that has stopped a move. Returns whether there was one.
local function get_past(work, side, cell, may_dig)
  if side == "Back" then
    detour.face(work, (work.pose[4] + 2) % 4)
    side = ""
  end
  local block = blocks.look(side)
  if not blocks.is_solid(block) then return false end
  if may_dig and digging.make_way(work, side, cell, block) then return true end
  local is_avoidable = not work.job.inspect
    and (work.job.clear or not work.site.in_box(cell) or digging.is_early(work, cell, block))
  if is_avoidable then
    detour.go_round(work, cell, block)
  else
    obstacles.await_removal(work, side, cell, block)
  end
  return true
end

function actions.move(work, call, cell)
  local side, clearings = geometry.MOVE_SIDES[call], 0
  if detour.follow(work) then detour.mind_fuel(work, 0) end
  for try = 1, math.huge do
    if not detour.follow(work) then return true end
    work.record(call, supplies.await_fuel(work, least_fuel(work), work.job.moves - work.moves))
    local ok, reason = turtle[call]()
    if ok then return true end
    work.record()
    -- Looking back takes four turns, so a mob first gets a moment to leave.
    local may_look = (reason or "obstructed"):find("obstructed")
      and (side ~= "Back" or try % 30 == 4)
    if may_look and get_past(work, side, cell, clearings < MOST_CLEARINGS) then
      clearings = clearings + 1
    elseif detour.follow(work) then
      obstacles.wait_out(work, call, reason, cell)
    end
  end
end

function actions.turn(work, call)
  if not detour.follow(work) then return true end
  work.record(call, inventory.fuel())
  local ok, reason = turtle[call]()
  if ok then return true end
  work.record()
  events.stop("failed", ("%s failed: %s."):format(call, tostring(reason)))
end

-- A block that is gone already is no reason to stop, but the bridge is told.
function actions.dig(work, side, cell)
  if work.log.kept[notes.spared(cell)] then return false end
  side = detour.reach(work, side, cell, true)
  if not side then return notes.add(work, "unreached", cell) end
  if work.stock and not blocks.look(side) then return true end
  work.stock = "dig"
  work.record()
  local ok, reason = digging.dig(work, side, cell)
  if not ok and reason then
    work.stock = nil
    digging.fail(work, cell, reason)
  end
  detour.reopen(work, cell)
  return ok
end

-- Gives whether it dug, and "FIRST" or "FIRST|LEFT": what was in the cell, and what is now.
function actions.clear(work, side, cell)
  if work.chart.planned(cell) == nil then detour.unload(work) end
  if work.is_going_round then detour.mind_fuel(work, 0) end
  side = detour.reach(work, side, cell, true)
  if not side then return notes.add(work, "unreached", cell) end
  work.record()
  local block = blocks.look(side)
  local seen = blocks.describe(block)
  local spared = work.spares and work.spares[work.step]
  if spared and block and not work.stock and (block.name == spared or blocks.is_plant(block)) then
    return false, seen
  end
  if blocks.is_current(block) and work.chart.planned(cell) == nil and not work.stock then
    local text = "Water or lava runs at %s, and digging on could turn it onto other land."
    text = text:format(work.site.describe(cell)) .. " Stop it at its source."
    events.stop("blocked", text, { cell = cell, block = seen })
  end
  local first = work.stock or seen -- a reboot must not make it forget what it has dug
  if block then
    work.stock = first
    work.record()
  end
  local left, has_dug = digging.clear(work, side, cell, block)
  if not left then
    detour.reopen(work, cell)
  elseif not work.placed_later(cell) then
    notes.add(work, "left", cell)
  end
  has_dug = has_dug or first ~= seen
  return has_dug, has_dug and left and first .. "|" .. blocks.describe(left) or first
end

function actions.restock(work, load, moves)
  if work.poses then detour.go_to(work, work.pose) end
  detour.rejoin(work)
  supplies.restock(work, load, moves)
  return true
end

-- A `wary` look is at a cell outside the box that the turtle is to use, and must not spoil.
function actions.inspect(work, side, cell)
  if not detour.follow(work) then return false end
  work.record()
  local block = blocks.look(side)
  if work.wary and work.wary[work.step] and not blocks.gives_way(block) then
    obstacles.name(work, cell, block)
  end
  return block ~= nil, blocks.describe(block)
end

-- Grass does not count, so that the answer is the same on any site.
function actions.detect(work, side, cell)
  if not detour.follow(work) then return false end
  work.record()
  if not turtle["detect" .. side]() then return false end
  return work.chart.is_filled(cell) or blocks.is_solid(blocks.look(side))
end

-- A step that the runtime answers from memory.
function actions.answer(work, ok)
  if work.job.inspect then work.record() end
  return ok
end

-- A step that no program may take, whoever wrote it.
function actions.trespass(work, limit, cell)
  work.record()
  local text = "The program reaches %s, which is outside its %s."
  events.stop("failed", text:format(work.site.describe(cell), limit), { cause = "area" })
end

return actions
