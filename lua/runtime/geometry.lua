-- Cells are {x, y, z} and poses {x, y, z, heading}, in the site's own axes.
-- Faces 0 to 3 are the headings east, south, west and north; 4 is up and 5 is down.
local geometry = { UP = 4, DOWN = 5 }

local DX = { [0] = 1, 0, -1, 0, 0, 0 }
local DY = { [0] = 0, 0, 0, 0, 1, -1 }
local DZ = { [0] = 0, 1, 0, -1, 0, 0 }
local SIDE_FACES = { Up = 4, Down = 5 }
local TURNS = { turnRight = 1, turnLeft = 3 }

-- The turtle's moves, each with the ending of the calls that aim where it leads.
geometry.MOVE_SIDES = { forward = "", back = "Back", up = "Up", down = "Down" }
geometry.FACE_MOVES = { [geometry.UP] = "up", [geometry.DOWN] = "down" }

function geometry.neighbour(cell, face)
  return { cell[1] + DX[face], cell[2] + DY[face], cell[3] + DZ[face] }
end

-- The cell on one side of the turtle: "" (in front), "Up", "Down" or "Back".
function geometry.reach(pose, side)
  local face = SIDE_FACES[side] or side == "Back" and (pose[4] + 2) % 4 or pose[4]
  return geometry.neighbour(pose, face)
end

-- The pose after a move or a turn.
function geometry.after(pose, call)
  if TURNS[call] then return { pose[1], pose[2], pose[3], (pose[4] + TURNS[call]) % 4 } end
  local moved = geometry.reach(pose, geometry.MOVE_SIDES[call])
  moved[4] = pose[4]
  return moved
end

-- Where `cell` lands when everything is shifted and turned so that pose `from` becomes `to`.
function geometry.carry(cell, from, to)
  local x, z = cell[1] - from[1], cell[3] - from[3]
  for _ = 1, (to[4] - from[4]) % 4 do
    x, z = 0 - z, x
  end
  return { to[1] + x, to[2] + cell[2] - from[2], to[3] + z }
end

function geometry.distance(a, b)
  return math.abs(a[1] - b[1]) + math.abs(a[2] - b[2]) + math.abs(a[3] - b[3])
end

function geometry.is_between(cell, low, high, slack)
  slack = slack or 0
  for axis = 1, 3 do
    if cell[axis] < low[axis] - slack or cell[axis] > high[axis] + slack then return false end
  end
  return true
end

function geometry.same_pose(a, b)
  return a[1] == b[1] and a[2] == b[2] and a[3] == b[3] and a[4] == b[4]
end

-- A table key for a cell. The odd factors spread the keys over Lua's hash.
function geometry.key(cell) return (cell[2] * 131071 + cell[3]) * 131101 + cell[1] end

function geometry.cell_of(key)
  local x = (key + 65535) % 131101 - 65535
  local rest = (key - x) / 131101
  local z = (rest + 65535) % 131071 - 65535
  return { x, (rest - z) / 131071, z }
end

return geometry
