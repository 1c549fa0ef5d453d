-- Placing a block, and using an item on one. What `place` returns is not believed: a horse can
-- swallow the click, and some mods refuse a block that they have placed. The count in the slot
-- is free to read, and a look settles any doubt.
local blocks = require "blocks"
local detour = require "detour"
local digging = require "digging"
local events = require "events"
local footing = require "footing"
local geometry = require "geometry"
local inventory = require "inventory"
local notes = require "notes"
local obstacles = require "obstacles"
local supplies = require "supplies"

local placing = {}

local MOST_CLEARINGS = 3
local MOST_USES = 3
-- Tries, a second apart, after which a refusal is final, unless a mob is in the cell.
local PATIENCE = { least = 3, again = 10, likely = 120, most = 720 }
local SWALLOWED = "An animal or a villager takes the click here"

local function is_in_stretch(work)
  for _, item in ipairs(work.stretch and work.stretch.load or {}) do
    if item.name == work.material.name then return true end
  end
end

-- Have the material aboard. Gives false if the job is to go on without it.
local function fetch(work)
  local name = work.material.name
  if inventory.find(name, turtle.getSelectedSlot()) then return true end
  if is_in_stretch(work) and not supplies.is_skipped(work, name) then
    detour.resupply(work, name, 0)
  end
  return supplies.await_material(work)
end

-- Returns what the game said, and whether an item went.
local function click(work, side, text, stock)
  local name = work.material.name
  local slot, count = inventory.find(name, turtle.getSelectedSlot())
  if not slot then return false, "No items to place" end
  work.log.keep("loaded", not (count == 1 and inventory.is_empty(slot)) and "yes" or nil)
  work.stock = stock or ("%d:%d"):format(slot, count)
  work.record()
  inventory.select(slot)
  local ok, reason
  if text then
    ok, reason = turtle["place" .. side](text)
  else
    ok, reason = turtle["place" .. side]()
  end
  return ok, reason, inventory.count_in(slot, name) < count
end

-- Whether `block` is what this step places. Asking again would make a single slab double. The
-- count alone does not tell, because a player may have topped up the slot.
local function stands(work, cell, block, is_spent)
  if not block then return false end
  if not work.chart.is_filled(cell) then
    return blocks.is_of(block, work.material) or is_spent and blocks.is_solid(block)
  end
  local half = block.state and block.state.type
  return half == "double" or not half and is_spent
end

local function was_spent(work)
  local slot, count = work.stock:match("(%d+):(%d+)")
  return inventory.count_in(tonumber(slot), work.material.name) == tonumber(count) - 1
end

-- Grass grows on the ground and is at most two blocks tall.
local function may_hold_grass(work, cell)
  local height = cell[2] - work.site.level
  return height == 0 or height == 1 and not work.chart.is_filled { cell[1], cell[2] - 1, cell[3] }
end

local function looks_first(work, cell)
  local material = work.material
  return material.piles_up and not work.chart.is_filled(cell)
    or material.minds_grass and may_hold_grass(work, cell)
end

-- The errands below leave the route for a moment.

-- Without a tool, or outside the box, the turtle tramples the plant instead of digging it.
local function weed(work, step, side)
  if work.site.in_box(step.cell) and turtle["dig" .. side]() then return end
  detour.step_in(work, side)
end

-- A door or a bed is also refused if a block is where its other half goes. That cell can be seen
-- only from the first one.
local function clear_other_half(work, _, side)
  detour.step_in(work, side, function()
    local far_side = work.material.other_half == "above" and "Up" or ""
    local cell, block = geometry.reach(work.poses[1], far_side), blocks.look(far_side)
    if not blocks.is_solid(block) or digging.make_way(work, far_side, cell, block) then return end
    if work.job.inspect or not work.job.clear then
      obstacles.await_removal(work, far_side, cell, block)
    end
  end)
end

-- A flower on stone is refused in the same words as a block where a mob stands.
local function check_for_mob(work, step, side) step.is_vacant = detour.step_in(work, side) end

-- Each of these settles the step with its result and the block seen, or gives nil to try again.

local function leave_out(work, step, kind, block)
  notes.add(work, kind, step.cell)
  return false, block
end

-- Nothing that the turtle did not place is dug as its temporary block, unless it is of the build.
local function keep(work, step, block)
  if work.site.in_box(step.cell) then
    notes.add(work, "kept", step.cell)
  else
    work.log.keep(notes.spared(step.cell), "yes")
  end
  return true, block
end

local function meet_block(work, step, side, block)
  local cell = step.cell
  step.clearings, work.insists_at = step.clearings + 1, work.step
  if step.clearings <= MOST_CLEARINGS and digging.make_way(work, side, cell, block) then return end
  if work.job.inspect or not (work.job.clear or digging.is_early(work, cell, block)) then
    return obstacles.await_removal(work, side, cell, block)
  end
  work.log.keep(notes.spared(cell), "yes")
  -- Land outside the box serves as well as a temporary block there.
  if not work.site.in_box(cell) or digging.is_early(work, cell, block) then return true, block end
  return leave_out(work, step, "left", block)
end

-- A claim that a mod guards is refused in the same words too, so only a likely cause is believed
-- soon: the bridge's own judgement, poor soil, or a support that was left out.
local function patience(work, kind, cell)
  local material = work.material
  if kind == "swallowed" then return notes.has(work, kind) and PATIENCE.again or PATIENCE.likely end
  if work.job.inspect or supplies.is_skipped(work, material.name) then return PATIENCE.least end
  if not material.needs_support then return PATIENCE.most end
  if notes.has_fault(work) then return PATIENCE.again end
  return cell[2] <= work.site.level and PATIENCE.likely or PATIENCE.most
end

local function give_up(work, step, kind, reason, block)
  local material = work.material
  local is_minor = kind == "swallowed" or material.needs_support
  if not work.job.inspect and (is_minor or supplies.is_skipped(work, material.name)) then
    return leave_out(work, step, kind, block)
  end
  if work.job.inspect then work.log.keep("gave_up", ("%d"):format(work.step)) end
  local where = work.site.describe(step.cell)
  local text = ("Placing %s at %s failed: %s."):format(material.name, where, reason)
  events.stop("failed", text, { cell = step.cell, cause = kind == "refused" and kind or nil })
end

local function meet_refusal(work, step, reason, block)
  local kind = reason == SWALLOWED and "swallowed" or "refused"
  -- The bridge asks again only if it takes the cause for one that will pass.
  if kind == "refused" and tonumber(work.log.kept.gave_up or 0) == work.step then
    local text = "Placing %s at %s is refused. Is the land claimed?"
    text = text:format(work.material.name, work.site.describe(step.cell))
    work.wait { kind = "claim", cell = step.cell, text = text }
    return nil
  end
  local most = patience(work, kind, step.cell)
  step.tries = step.tries + 1
  local is_vacant = step.is_vacant or block and block.name ~= "minecraft:water"
  step.is_vacant = false
  if is_vacant and step.tries > most then
    return give_up(work, step, kind, reason, block)
  elseif step.tries == 1 and blocks.is_plant(block) then
    step.errand = weed
  elseif step.tries == 2 and work.material.other_half then
    step.errand = clear_other_half
  elseif not is_vacant and step.tries % math.min(most, PATIENCE.likely) == 0 then
    step.errand = check_for_mob
  else
    obstacles.wait_out(work, "Placing " .. work.material.name, reason, step.cell)
  end
end

local function attempt(work, step, side)
  local cell = step.cell
  if work.stock then
    local block = blocks.look(side)
    if stands(work, cell, block, was_spent(work)) then return true, block end
    work.stock = nil
  end
  if not step.has_looked and looks_first(work, cell) then
    work.record()
    local block = blocks.look(side)
    step.has_looked = true
    if stands(work, cell, block) then return keep(work, step, block) end
    if work.material.minds_grass and blocks.is_plant(block) then
      step.errand = weed
      return nil
    end
  end
  if not fetch(work) then return leave_out(work, step, "without") end
  if work.poses and not geometry.same_pose(work.poses[1], step.pose) then return nil end

  local ok, reason, is_spent = click(work, side, step.text)
  if ok and is_spent then return true, work.job.inspect and blocks.look(side) or nil end
  local block = blocks.look(side)
  if stands(work, cell, block, is_spent) then
    if ok or is_spent then return true, block end
    return keep(work, step, block)
  end
  work.stock = nil
  work.record()
  if reason == "No items to place" then return nil end
  if obstacles.is_claim(reason) then
    obstacles.wait_out(work, "place", reason, cell)
  elseif blocks.is_solid(block) and not work.chart.is_filled(cell) then
    return meet_block(work, step, side, block)
  else
    return meet_refusal(work, step, ok and SWALLOWED or reason or "Cannot place block here", block)
  end
end

-- A block beyond or under the cell takes the click, and there the plan may have had to guess.
local function note_edge(work, side, cell)
  if not work.material.minds_grass or cell[2] > notes.land_top(work) + 1 then return end
  local pose = { cell[1], cell[2], cell[3], work.pose[4] }
  for _, face in ipairs { side, side == "" and "Down" or nil } do
    local is_guess = work.chart.planned(geometry.reach(pose, face)) == nil
    if is_guess then return notes.add(work, "edge", cell) end
  end
end

local function shown(work, block) return work.job.inspect and blocks.describe(block) or nil end

-- The program's pose is out of reach, but from another side the step may prove to be done.
local function work_from_afar(work, step, is_done)
  local side = detour.approach(work, step.cell)
  if side and is_done(blocks.look(side)) then return keep(work, step) end
  if side and detour.insist(work, step.cell) then return nil end
  return leave_out(work, step, "unreached")
end

-- `text` is for a sign.
function placing.place(work, side, cell, text)
  local step = { cell = cell, text = text, tries = 0, clearings = 0 }
  while true do
    if step.errand or work.is_going_round then detour.mind_fuel(work, 2) end
    local here = detour.reach(work, side, cell, work.material.any_side)
    step.pose = work.poses and work.poses[1] or work.pose
    local errand = step.errand
    if not here then
      local ok = work_from_afar(work, step, function(block) return stands(work, cell, block) end)
      if ok ~= nil then return ok end
    elseif errand then
      step.errand = nil
      errand(work, step, here)
    else
      local ok, block = attempt(work, step, here)
      if ok then
        footing.check(work, here, cell, click)
        note_edge(work, side, cell)
      end
      if ok ~= nil then return ok, shown(work, block) end
    end
  end
end

-- A click may toggle or count up, so after a reboot, or among blocks that stood already, the
-- turtle looks before it clicks. `gives` is the block that should then be in the cell, or
-- air where the effect is on another, which cannot be seen and does no harm twice.
function placing.use(work, side, cell, gives)
  local step, block = { cell = cell }, nil
  local full = work.material.name == "minecraft:bucket" and gives:match("^[^[]*") .. "_bucket"
  local function stock() return ("use:%d"):format(full and (inventory.count(full)) or 0) end
  local function has_worked(is_before)
    block = blocks.look(side)
    if gives == "minecraft:air" then return not is_before end
    if full then return work.stock ~= nil and work.stock ~= stock() end
    return blocks.matches(block, gives, is_before)
  end

  local tries = 0
  while tries < MOST_USES do
    if not detour.reach(work, side, cell) then
      local function is_done(seen) return blocks.matches(seen, gives, true) end
      local ok = work_from_afar(work, step, is_done)
      if ok ~= nil then return ok end
    end
    local is_doubtful = work.stock or notes.has(work, "kept") and not work.job.inspect
    if is_doubtful and has_worked(true) then return true, shown(work, block) end
    work.stock = nil
    if not fetch(work) then return leave_out(work, step, "without") end
    if not work.poses then
      local _, reason, is_spent = click(work, side, nil, stock())
      if obstacles.is_claim(reason) then
        obstacles.wait_out(work, "place", reason, cell)
      elseif has_worked(false) then
        return true, shown(work, block)
      else
        tries = is_spent and MOST_USES or tries + 1
        if tries < MOST_USES then events.nap() end
      end
    end
  end
  return leave_out(work, step, "unused", shown(work, block))
end

return placing
