-- Moves and turns that are not in the program. While they last, `work.poses` lists where the
-- turtle may be, and the journal follows it.
local blocks = require "blocks"
local digging = require "digging"
local events = require "events"
local geometry = require "geometry"
local inventory = require "inventory"
local notes = require "notes"
local obstacles = require "obstacles"
local paths = require "paths"
local supplies = require "supplies"

local detour = {}

local FACE_MOVES = geometry.FACE_MOVES
local SIDE_MOVES = { [""] = "forward", Up = "up", Down = "down" }
local LONGEST_REST = 900 -- seconds between searches for a way, which may burn fuel
local LONGEST_WARY_WAY = 32 -- a search with tolls looks at many more cells
local LEAST_SPOIL = 4 -- slots, for a trip to storage to be worth it

function detour.act(work, call)
  work.poses = work.poses or { work.pose }
  work.heed()
  if geometry.MOVE_SIDES[call] then supplies.await_fuel(work, 1, 1) end
  work.record(call, inventory.fuel())
  local ok, reason = turtle[call]()
  if ok then
    for i, pose in ipairs(work.poses) do
      local moved = geometry.after(pose, call)
      work.poses[i], moved.seen, moved.wrong = moved, pose.seen, pose.wrong
    end
  end
  work.record()
  return ok, reason
end

-- Step into the cell on one side and run `visit` there. Returns whether it got in. The next
-- `rejoin` takes it out again, if it cannot simply back out.
function detour.step_in(work, side, visit)
  if not detour.act(work, SIDE_MOVES[side]) then return false end
  if visit then visit() end
  if side == "" then detour.act(work, "back") end
  return true
end

-- Turn so that a face is within reach. Returns the move that crosses it.
function detour.face(work, face)
  work.poses = work.poses or { work.pose }
  while not FACE_MOVES[face] and work.poses[1][4] ~= face do
    detour.act(work, (face - work.poses[1][4]) % 4 == 3 and "turnLeft" or "turnRight")
  end
  return FACE_MOVES[face] or "forward"
end

-- Cross a face, waiting for mobs. Returns the block that is in the way, if one is.
function detour.cross(work, face)
  local is_backwards = work.toll and face == (work.poses[1][4] + 2) % 4
  if is_backwards and detour.act(work, "back") then return nil end
  local call = detour.face(work, face)
  while true do
    local ok, reason = detour.act(work, call)
    if ok then return nil end
    local block = blocks.look(geometry.MOVE_SIDES[call])
    if blocks.is_solid(block) then return block end
    obstacles.wait_out(work, call, reason, geometry.neighbour(work.poses[1], face))
  end
end

-- Forget the obstacle in a cell, or without one all of them.
function detour.reopen(work, cell)
  work.enclosure = nil
  if cell then
    work.obstacles[geometry.key(cell)] = nil
  else
    work.obstacles = {}
  end
end

local function borders_on(cells, cell)
  for face = 0, 5 do
    if cells[geometry.key(geometry.neighbour(cell, face))] then return true end
  end
end

-- A way through cells that are known to be empty, or else through any that may be. A search that
-- fails has seen all that can be reached, which spares the next ones.
local function way_to(work, goal, avoided)
  if work.enclosure and not borders_on(work.enclosure, goal) then return nil end
  local slack = work.site.in_area(work.poses[1]) and 0 or math.huge
  local function distance(cell) return geometry.distance(cell, goal) end
  local function is_goal(cell) return distance(cell) == 0 end
  local toll = work.toll
    and distance(work.poses[1]) <= LONGEST_WARY_WAY
    and function(node, face, _, ends) return work.toll(node, face, false, ends and goal[4]) end
  local function search(is_hopeful)
    local function is_open(cell)
      -- While it found its bearings, it may have come in by a hole.
      local key = geometry.key(cell)
      local is_filled = work.chart.corrected(work.poses[1], cell, work.chart.is_filled)
      if is_filled or is_filled == nil and not is_hopeful then return false end
      return key ~= avoided and not work.obstacles[key] and work.site.in_area(cell, slack)
    end
    return paths.find(work.poses[1], is_goal, is_open, distance, toll)
  end
  local faces, reachable = search(false)
  if faces then return faces end
  faces, reachable = search(true)
  if not faces then work.enclosure = reachable end
  return faces
end

-- Cross faces until something that stays is in the way, which then joins `work.obstacles`.
local function walk(work, faces)
  for _, face in ipairs(faces) do
    local cell, block = geometry.neighbour(work.poses[1], face), detour.cross(work, face)
    if block then
      local side = geometry.MOVE_SIDES[detour.face(work, face)]
      block = not digging.make_way(work, side, cell, block) and block or detour.cross(work, face)
    end
    if block then
      work.obstacles[geometry.key(cell)] = block
      return false
    end
  end
  return true
end

-- Go from the one known pose to the pose `goal`, keeping out of the cell `avoided`. Returns
-- whether there is a way.
function detour.travel(work, goal, avoided)
  work.poses = work.poses or { work.pose }
  while geometry.distance(work.poses[1], goal) > 0 do
    local faces = not work.obstacles[geometry.key(goal)]
      and way_to(work, goal, avoided and geometry.key(avoided))
    if not faces then return false end
    walk(work, faces)
  end
  detour.face(work, goal[4])
  return true
end

-- Get next to a cell from any side. Returns the side on which it then lies, or nil.
function detour.approach(work, cell)
  while true do
    local faces = way_to(work, cell, geometry.key(cell))
    if not faces then return nil end
    local last = table.remove(faces)
    if walk(work, faces) then return geometry.MOVE_SIDES[detour.face(work, last)] end
  end
end

-- Go to a pose that the job cannot do without.
function detour.go_to(work, goal)
  work.enclosure = nil
  local text, rest = "There is no way to " .. work.site.describe(goal) .. ".", 1
  local need = { kind = "obstacle", cell = goal, text = text .. " Open one, and I go on." }
  while not detour.travel(work, goal) do
    if work.job.inspect then events.stop("failed", text, { cell = goal }) end
    for _ = 1, rest do
      work.wait(need)
    end
    work.insists_at, rest = work.step, math.min(2 * rest, LONGEST_REST)
    detour.reopen(work)
  end
end

-- Go back to where the program left off. Only an exported file can fail to.
function detour.rejoin(work, avoided)
  if not work.poses then return true end
  if work.job.inspect then
    detour.go_to(work, work.pose)
  elseif not detour.travel(work, work.pose, avoided) then
    work.is_going_round = true
    return false
  end
  work.poses, work.toll, work.is_going_round = nil, nil, false
  return true
end

-- Whether the turtle is on its route. While it goes round something it skips the program's moves,
-- and makes its own way to the next step that has work to do.
function detour.follow(work) return not work.is_going_round and detour.rejoin(work) end

function detour.go_round(work, cell, block)
  work.obstacles[geometry.key(cell)] = block
  work.poses, work.is_going_round = work.poses or { work.pose }, true
  notes.add_land(work, cell)
end

-- Get to where this step works on `cell`. Returns the side to work on, or nil if it is out of
-- reach. With `any_side`, it need not be the program's pose.
function detour.reach(work, side, cell, any_side)
  while not detour.rejoin(work, cell) do
    local other = any_side and detour.approach(work, cell)
    if other then return other end
    local block = work.obstacles[geometry.key(work.pose)]
    if not block or work.job.clear or digging.is_early(work, work.pose, block) then return nil end
    obstacles.name(work, work.pose, block)
    detour.reopen(work, work.pose)
  end
  return side
end

-- Try once more for the program's pose, lifting any block of the build that is in the way.
function detour.insist(work, cell)
  if work.lacks_tool or work.job.clear or work.insists_at == work.step then return false end
  work.insists_at = work.step
  detour.reopen(work)
  return detour.rejoin(work, cell)
end

-- An unplanned trip to storage, for all that the rest of this stretch needs. It ends there.
function detour.resupply(work, urgent, extra_moves)
  if work.job.in_swarm then
    work.record()
    local text = ("I have run short of %s."):format(urgent or "fuel")
    events.stop("failed", text, { cell = work.pose, cause = "short" })
  end
  local load, level = {}, inventory.fuel()
  for _, item in ipairs(work.stretch.load) do
    local held = math.min(item.count, (inventory.count(item.name))) -- a tool is not used up
    local unplaced = item.until_placed - work.materials[item.name].placed
    local count = math.max(item.name == urgent and 1 or 0, held, unplaced)
    if count > 0 then load[#load + 1] = { name = item.name, count = count } end
  end
  local from = work.poses and work.poses[1] or work.pose
  detour.go_to(work, work.site.at_chest)
  local burnt = level and level - inventory.fuel() or 0
  local way = math.max(burnt, geometry.distance(from, work.site.home))
  supplies.restock(work, load, way + extra_moves + work.stretch.until_moves - work.moves, urgent)
end

-- Detours burn fuel that the plan did not count. Fetch more while the way home is still covered.
function detour.mind_fuel(work, extra)
  local level, left = inventory.fuel(), work.stretch and work.stretch.until_moves - work.moves
  if not level or not left or left <= 0 or level >= left + extra then return end
  if level < inventory.fuel_limit() / 2 then detour.resupply(work, nil, extra) end
end

-- Take spoil that the plan did not count to storage, if there is room there and fuel for the trip.
function detour.unload(work)
  if not work.stretch or work.job.in_swarm then return end
  if work.is_storage_full or inventory.empty_slot() then return end
  if #supplies.spoil_slots(work, true) < LEAST_SPOIL then return end
  local level, way = inventory.fuel(), geometry.distance(work.pose, work.site.home)
  local can_afford = not level or level >= work.job.moves - work.moves + 4 * way
  if not (can_afford or supplies.fuel_in(work, work.stored or {})) then return end
  detour.resupply(work, nil, 0)
  work.is_storage_full = work.is_storage_full or not inventory.empty_slot()
end

return detour
