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
-- This is A*, with a stack for each cost; `estimate` must not exceed the cost to a goal. Each face
-- costs 1, or `toll(node, face, cell, is_goal)`. A node's `heading` is that of a turtle that backs
-- up rather than turn round.
function paths.find(pose, is_goal, is_open, estimate, toll)
  local total = estimate(pose)
  local start = { cell = pose, face = pose[4], heading = pose[4], length = 0, cost = 0 }
  local stacks, visited, waiting, allowed = { [total] = { start } }, {}, 1, CELL_LIMIT
  while waiting > 0 do
    while not stacks[total] or #stacks[total] == 0 do
      total = total + 1
    end
    local node = table.remove(stacks[total])
    waiting, allowed = waiting - 1, allowed - 1
    if node.is_goal then return faces_to(node), node.cell end
    if allowed > 0 and not visited[geometry.key(node.cell)] then
      visited[geometry.key(node.cell)] = true
      -- Straight on is stacked last and so tried first, which saves turns.
      for offset = 1, 6 do
        events.breathe()
        local face = (node.face + offset) % 6
        local cell = geometry.neighbour(node.cell, face)
        local ends = is_goal(cell)
        if ends or not visited[geometry.key(cell)] and is_open(cell) then
          local turns = face < geometry.UP and (face - node.heading) % 2 == 1
          local next_node = { cell = cell, face = face, before = node, is_goal = ends }
          next_node.heading, next_node.length = turns and face or node.heading, node.length + 1
          next_node.cost = node.cost + (toll and toll(node, face, cell, ends) or 1)
          local at = next_node.cost + estimate(cell)
          stacks[at] = stacks[at] or {}
          table.insert(stacks[at], next_node)
          waiting = waiting + 1
        end
      end
    end
  end
  return nil, allowed > 0 and visited or nil
end

return paths
