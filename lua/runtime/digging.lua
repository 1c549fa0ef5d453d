-- Emptying a cell of what the program did not put there, and keeping track of the spoil.
local blocks = require "blocks"
local events = require "events"
local geometry = require "geometry"
local inventory = require "inventory"
local notes = require "notes"
local obstacles = require "obstacles"

local digging = {}

local FALLING_LIMIT = 400 -- gravel may keep falling into a cell that is being cleared
local SETTLING_LOOKS = 4 -- a block takes a little longer to fall in than a dig takes
local NOTHING_TO_DIG, NO_TOOL = "Nothing to dig here", "No tool to dig with"
local PLUGS = { "minecraft:dirt", "minecraft:cobblestone", "minecraft:cobbled_deepslate" }

function digging.fail(work, cell, reason)
  local text = ("Digging at %s failed: %s."):format(work.site.describe(cell), tostring(reason))
  local cause = reason == NO_TOOL and "tool" or nil
  if cause then text = text .. " Equip a pickaxe." end
  events.stop("failed", text, { cell = cell, cause = cause })
end

-- One dig, after any claim has been lifted. Finding nothing is no failure, and has no reason.
function digging.dig(work, side, cell)
  while true do
    if blocks.is_turtle(side) then obstacles.await_removal(work, side, cell, blocks.look(side)) end
    obstacles.await_emptying(work, side, cell)
    local ok, reason = turtle["dig" .. side]()
    if ok or not obstacles.is_claim(reason) then return ok, reason ~= NOTHING_TO_DIG and reason end
    obstacles.wait_out(work, "dig", reason, cell)
  end
end

local function note_spoil(work, block, before, was_full)
  local has_gained = false
  for name, count in pairs(inventory.totals()) do
    if count > (before[name] or 0) then
      has_gained = true
      work.log.keep("spoil:" .. name, "yes")
    end
  end
  if was_full and not has_gained and blocks.is_solid(block) then
    notes.add_dropped(work, block.name, 1)
  end
end

-- Liquid has run into the place of the block `dug`. Put back at once, that keeps it from running on.
local function plug(work, side, cell, dug)
  for _, name in ipairs { dug.name, PLUGS[1], PLUGS[2], PLUGS[3] } do
    local slot, selected = inventory.find(name), turtle.getSelectedSlot()
    if slot then
      inventory.select(slot)
      local is_placed = turtle["place" .. side]()
      inventory.select(selected)
      if is_placed then
        notes.add(work, "plugged", cell)
        return work.log.keep(notes.plug(cell), "yes")
      end
    end
  end
end

-- More has fallen into a cell than the box has room for above it. No look could have shown that
-- beforehand. The job stops the first time, and goes on if the player lets it.
local function note_slide(work, cell, block)
  local is_first = not notes.has(work, "slid")
  notes.add(work, "slid", cell)
  if not is_first then return end
  local text = "Some %s has fallen in at %s from above the box, and digging on brings down more."
  text = text:format((block.name:gsub("^minecraft:", "")), work.site.describe(cell))
  text = text .. " Take it away from above, or resume all the same."
  events.stop("failed", text, { cell = cell })
end

-- Dig until the cell holds nothing that may be dug. `block` is what is there now. Returns what is
-- left, whether anything was dug, and the game's reason if a dig failed.
function digging.empty(work, side, cell, block)
  local above = work.chart.planned(geometry.neighbour(cell, geometry.UP))
  local is_covered = side ~= "Down" and above ~= false
  local is_unknown, has_dug = work.chart.planned(cell) == nil, false
  if work.log.kept[notes.plug(cell)] and work.insists_at ~= work.step then return block, false end
  local layers = work.job.size[2] - cell[2]
  local may_slide = is_unknown or layers == 1 and above == nil
  for try = 1, FALLING_LIMIT do
    if not block or blocks.is_liquid(block) then break end
    if try == layers + 1 and try > 1 and blocks.falls(block) then note_slide(work, cell, block) end
    if blocks.is_precious(block, side, work.job.precious) then break end
    local before, was_full = inventory.totals(), not inventory.empty_slot()
    local ok, reason = digging.dig(work, side, cell)
    if not ok then return blocks.look(side), has_dug, reason end
    note_spoil(work, block, before, was_full)
    if is_unknown then notes.add_land(work, cell) end
    local looks = is_covered and (may_slide or blocks.falls(block)) and SETTLING_LOOKS or 0
    local dug = block
    repeat
      block, looks = blocks.look(side), looks - 1
    until block or looks < 0
    has_dug = true
    local was_bank = is_unknown and blocks.is_solid(dug) and not blocks.is_wet(dug)
    if was_bank and block and blocks.is_liquid(block) then
      plug(work, side, cell, dug)
      return blocks.look(side), true
    end
  end
  return block, has_dug
end

-- As `empty`, for a job that must clear: only a lacking tool stops it.
function digging.clear(work, side, cell, block)
  local left, has_dug, reason = digging.empty(work, side, cell, block)
  if reason == NO_TOOL then digging.fail(work, cell, reason) end
  return left, has_dug
end

-- Whether a later step of an exported file would place this very block in that cell.
function digging.is_early(work, cell, block)
  local material = work.placed_later(cell)
  return material ~= nil and blocks.is_of(block, material)
end

-- A block with a direction may go back turned, among neighbours that the plan did not expect. So
-- it is lifted only in a step that `work.insists_at`.
local function lift(work, side, cell, block)
  local material = digging.is_early(work, cell, block) and work.placed_later(cell)
  if not material or work.log.kept["without:" .. material.name] then return false end
  if not (material.any_side or work.insists_at == work.step) then return false end
  local left, has_dug, reason = digging.empty(work, side, cell, block)
  work.lacks_tool = reason == NO_TOOL
  if has_dug and not material.any_side then notes.add(work, "lifted", cell) end
  return not blocks.is_solid(left)
end

-- An exported file digs a block in its way if it may clear, or if it will put it back. Returns
-- whether the block is gone.
function digging.make_way(work, side, cell, block)
  if work.job.inspect or not work.site.in_box(cell) then return false end
  if not work.job.clear then return lift(work, side, cell, block) end
  return not blocks.is_solid((digging.clear(work, side, cell, block)))
end

return digging
