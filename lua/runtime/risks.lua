-- What a way risks, should another reboot cut it short.
--
-- A turn leaves no trace, nor does a move where fuel is unlimited, so a cut in one doubles the
-- poses that are possible. Worst is a cut that leaves twins: two poses that have the centre of all
-- that stands in the same place. If that is symmetric, as a lone chest is, they look alike.
local geometry = require "geometry"
local inventory = require "inventory"

local risks = {}

local ORIGIN = { 0, 0, 0, 0 }
local TURN, TWINS = 3, 20 -- in moves
local LOW_FUEL = 20

local function add_turns(calls, from, to)
  local turns = (to - from) % 4
  for _ = 1, turns == 3 and 1 or turns do
    calls[#calls + 1] = turns == 3 and "turnLeft" or "turnRight"
  end
end

-- The upright axis round which a turn may leave all that stands as it is, if there can be one.
local function centre_of(cells)
  local x, z = 0, 0
  for _, cell in ipairs(cells) do
    x, z = x + cell[1], z + cell[3]
  end
  local is_on_grid = #cells > 0 and 2 * x % #cells == 0 and 2 * z % #cells == 0
  return is_on_grid and { x / #cells, 0, z / #cells } or nil
end

-- Moves `poses` on by the call.
local function makes_twins(poses, call, centre)
  local function view(pose) return geometry.key(geometry.carry(centre, pose, ORIGIN)) end
  local headings, found = {}, false
  for _, pose in ipairs(poses) do
    headings[view(pose)] = pose[4]
  end
  for i, pose in ipairs(poses) do
    poses[i] = geometry.after(pose, call)
    found = found or (headings[view(poses[i])] or poses[i][4]) ~= poses[i][4]
  end
  return found
end

-- A toll for `paths.find`, in a search from the first of `work.poses`: of crossing a face, or with
-- `is_look` of looking across it, and then of turning to the heading `last`, if that is given.
function risks.toll(work)
  local centre, fuel = centre_of(work.chart.landmarks()), inventory.fuel()
  local turn_toll = not fuel and 1 or fuel < LOW_FUEL and 0 or TURN
  return function(node, face, is_look, last)
    local calls, heading = {}, node.heading
    local is_backwards = not is_look and face == (heading + 2) % 4
    if face < geometry.UP and not is_backwards then heading = face end
    add_turns(calls, node.heading, heading)
    if not is_look then
      calls[#calls + 1] = geometry.FACE_MOVES[face] or is_backwards and "back" or "forward"
    end
    add_turns(calls, heading, last or heading)

    local toll, poses, first = 0, {}, work.poses[1]
    for i, pose in ipairs(centre and work.poses or {}) do
      poses[i] = geometry.carry(node.cell, first, pose)
      poses[i][4] = (pose[4] + node.heading - first[4]) % 4
    end
    for _, call in ipairs(calls) do
      local is_move = geometry.MOVE_SIDES[call]
      local is_fatal = makes_twins(poses, call, centre) and not (is_move and fuel)
      toll = toll + (is_move and 1 or turn_toll) + (is_fatal and TWINS or 0)
    end
    return toll
  end
end

return risks
