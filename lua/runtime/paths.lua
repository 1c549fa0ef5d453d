-- Finding a way from cell to cell.
local events = require "events"
local geometry = require "geometry"

local paths = {}

local CELL_LIMIT = 150000

local function faces_to(node)
  local faces = {}
  for i = node.length, 1, -1 do
    faces[i], node = node.face, node.before
  end
  return faces
end

-- The faces to cross from `pose` to the nearest goal, and that goal, which need not be open. If
-- there is none: nil, and the keys of all cells that can be reached.
-- This is A*, with a stack for each cost; `estimate` must not exceed the distance to a goal.
function paths.find(pose, is_goal, is_open, estimate)
  local cost = estimate(pose)
  local stacks = { [cost] = { { cell = pose, face = pose[4], length = 0 } } }
  local visited, waiting = {}, 1
  for _ = 1, CELL_LIMIT do
    if waiting == 0 then return nil, visited end
    while not stacks[cost] or #stacks[cost] == 0 do
      cost = cost + 1
    end
    local node = table.remove(stacks[cost])
    waiting = waiting - 1
    if not visited[geometry.key(node.cell)] then
      visited[geometry.key(node.cell)] = true
      -- Straight on is stacked last and so tried first, which saves turns.
      for offset = 1, 6 do
        events.breathe()
        local face = (node.face + offset) % 6
        local cell = geometry.neighbour(node.cell, face)
        local next_node = { cell = cell, face = face, length = node.length + 1, before = node }
        if is_goal(cell) then return faces_to(next_node), cell end
        if not visited[geometry.key(cell)] and is_open(cell) then
          local total = next_node.length + estimate(cell)
          stacks[total] = stacks[total] or {}
          table.insert(stacks[total], next_node)
          waiting = waiting + 1
        end
      end
    end
  end
end

return paths
