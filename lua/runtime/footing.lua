-- A stair, slab or trapdoor that is placed from above clicks the ground. Where an exported file
-- took unseen ground for granted and there is a hole, it comes out upside down. Placed from the
-- side it never does.
local blocks = require "blocks"
local detour = require "detour"
local geometry = require "geometry"
local notes = require "notes"

local footing = {}

local function is_top(block)
  local state = block and block.state or {}
  return state.half == "top" or state.type == "top"
end

local function rests_on_a_guess(work, cell)
  local below = geometry.neighbour(cell, geometry.DOWN)
  return cell[2] == 0 and below[2] < work.site.level and work.chart.planned(below) == nil
end

-- Which way it then faces depends on what takes the click, so the turtle tries both ends. One
-- in the box comes first, as outside it might trample snow.
local function place_from_the_side(work, cell, facing, click)
  local ahead, back = work.pose[4], (work.pose[4] + 2) % 4
  local is_backed = work.site.in_box(geometry.neighbour(cell, back))
  for _, heading in ipairs(is_backed and { ahead, back } or { back, ahead }) do
    local from = geometry.neighbour(cell, (heading + 2) % 4)
    local is_free = work.site.in_area(from) and not work.chart.is_filled(from)
    if is_free and detour.travel(work, { from[1], from[2], from[3], heading }, cell) then
      turtle.dig()
      click(work, "")
      local block = blocks.look("")
      if block and not is_top(block) and block.state.facing == facing then return true end
    end
  end
end

-- After a placement. `click(work, side)` makes another.
function footing.check(work, side, cell, click)
  local may_be_turned = side == "Down" and work.material.minds_grass and not work.job.inspect
  if not (may_be_turned and rests_on_a_guess(work, cell)) then return end
  local block = blocks.look(side)
  if is_top(block) and not place_from_the_side(work, cell, block.state.facing, click) then
    notes.add(work, "turned", cell)
  end
end

return footing
