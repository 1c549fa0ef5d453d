-- Finding out where the turtle is after a reboot.
--
-- The journal leaves a few poses open. Fuel tells whether a move happened. Otherwise the turtle
-- asks the GPS, or goes to look at cells about which the poses disagree, by a way that is free
-- for all of them. Each pose has `seen`, the cells looked at as that pose would name them, and
-- `wrong`, the weight of each that it predicted wrongly.
local anchor = require "anchor"
local blocks = require "blocks"
local detour = require "detour"
local events = require "events"
local geometry = require "geometry"
local inventory = require "inventory"
local paths = require "paths"

local bearings = {}

-- A block that is missing weighs little, as players and creepers take many away. One where the
-- chart has air, or missing ground, is firm evidence. A pose is ruled out when it has more of that
-- than the best, and is MARGIN behind. So missing blocks do not mislead while there is more to see,
-- nor does one added block.
local WEAK, FIRM, MARGIN = 1, 2, 3
-- Land gives no firm evidence, as a chart may lack a hill or a tree. But missing blocks do count
-- against a pose that has also met this many more blocks than the best where the plan has none.
local UNFORESEEN = 4
-- Wrong predictions of the best pose, at which none can be trusted.
local HOPELESS, HOPELESS_IN_DOUBT = 12, 3
local STRAY = 3 -- how far from the work area it goes when no landmark is near otherwise
local TOLL_OF_STRAYING = 20
-- Each reboot during the search can double the poses. In a crowd of them it takes chances: one firm
-- sighting will do, a block off the chart counts, and among FEW landmarks so does a missing one.
local CROWD, FEW, MOST_POSES = 8, 3, 256

local function lost(why) events.stop("lost", "I cannot tell where I am: " .. why .. ".") end

-- Of its wrong predictions: their weight, and how many are firm.
local function weigh(pose)
  local weight, firm = 0, 0
  for _, each in pairs(pose.wrong) do
    weight, firm = weight + each, firm + (each == FIRM and 1 or 0)
  end
  return weight, firm
end

-- As `weigh`, and the pose itself.
local function weigh_best(poses)
  local least, least_firm, best = math.huge, 0, nil
  for _, pose in ipairs(poses) do
    local weight, firm = weigh(pose)
    if weight < least or weight == least and firm < least_firm then
      least, least_firm, best = weight, firm, pose
    end
  end
  return least, least_firm, best
end

-- Whether more speaks against it than against the best, apart from missing blocks.
local function is_suspect(pose, best)
  local more = (pose.seen.unforeseen or 0) - (best.seen.unforeseen or 0)
  return select(2, weigh(pose)) > select(2, weigh(best)) or more >= UNFORESEEN
end

local function add(poses, pose, wrong)
  local new = { pose[1], pose[2], pose[3], pose[4], seen = {}, wrong = {} }
  for key, weight in pairs(wrong or {}) do
    new.wrong[key] = weight
  end
  for i, other in ipairs(poses) do
    if geometry.same_pose(other, new) then
      if weigh(new) < weigh(other) then poses[i] = new end
      return
    end
  end
  poses[#poses + 1] = new
end

-- The poses that fit the journal's last line and the fuel level. After a halt, a player may have
-- refuelled by hand; otherwise fuel from nowhere means that the world was rolled back.
function bearings.candidates(work, place, was_halted, is_in_doubt)
  local level, is_move = inventory.fuel(), geometry.MOVE_SIDES[place.call]
  local spent = level and place.fuel and place.fuel - level
  if spent and spent < 0 and (was_halted or not place.call) then spent = nil end
  if spent and spent ~= 0 and not (spent == 1 and is_move) then
    lost("my fuel level does not fit my journal")
  end
  local poses = {}
  for _, pose in ipairs(place.poses or { work.pose }) do
    if spent ~= 1 then add(poses, pose, pose.wrong) end
    if place.call and not (is_move and spent == 0) then
      add(poses, geometry.after(pose, place.call), pose.wrong)
    end
  end
  if is_in_doubt then add(poses, work.site.home) end
  if #poses > MOST_POSES then lost("I was cut off too often while I looked around") end
  return poses
end

local function filtered(poses, is_kept)
  local kept = {}
  for _, pose in ipairs(poses) do
    if is_kept(pose) then kept[#kept + 1] = pose end
  end
  return kept
end

local function remembered(ask)
  local answers = {}
  return function(cell)
    local key = geometry.key(cell)
    if answers[key] == nil then answers[key] = ask(cell) end
    return answers[key]
  end
end

-- How many of some poses take a cell for filled, and how many for empty. It is named as the first
-- pose sees it. Each has learned from where it was wrong, so no reboot makes it look there again.
local function count(work, some, cell, ask)
  local chart, filled, empty = work.chart, 0, 0
  for _, pose in ipairs(some) do
    events.breathe()
    local there = geometry.carry(cell, work.poses[1], pose)
    local is_filled = chart.corrected(pose, there, ask)
    if is_filled then
      filled = filled + 1
    elseif is_filled == false or there[2] >= work.site.level and not chart.is_filled(there) then
      empty = empty + 1 -- uncharted ground counts as neither
    end
  end
  return filled, empty
end

-- Whether one of some poses expects a block in a cell where a look could tell against a pose.
local function is_disputed(work, some, cell)
  local poses, expects = work.poses, work.chart.expects
  if poses[1].seen[geometry.key(cell)] ~= nil or count(work, some, cell, expects) == 0 then
    return false
  end
  local _, empty = count(work, poses, cell, expects)
  return empty > 0 or #poses == 1 and cell[2] >= work.site.level
end

-- This spares a search of the whole site for what is not there.
local function has_dispute(work, some, landmarks)
  for _, pose in ipairs(work.poses) do
    if pose[2] ~= work.poses[1][2] then return true end -- about the ground
  end
  for _, pose in ipairs(some) do
    for _, cell in ipairs(landmarks) do
      if is_disputed(work, { pose }, geometry.carry(cell, pose, work.poses[1])) then return true end
    end
  end
  return false
end

-- The faces to cross to a block that one of some poses expects, or for the GPS a step sideways, and
-- whether the last is only to be looked across.
local function plan(work, some, has_gps)
  local poses, first = work.poses, work.poses[1]
  local function count_in_area(cell, slack)
    return #filtered(poses, function(pose)
      return work.site.in_area(geometry.carry(cell, first, pose), slack)
    end)
  end
  local is_open = remembered(function(cell)
    return not first.seen[geometry.key(cell)]
      and count(work, poses, cell, work.chart.is_filled) == 0
      and count_in_area(cell, STRAY) > 0
  end)
  local is_look = remembered(function(cell) return is_disputed(work, some, cell) end)
  local is_inside = remembered(function(cell) return count_in_area(cell, 0) == #poses end)
  local function is_goal(cell)
    local is_sideways = cell[1] ~= first[1] or cell[3] ~= first[3]
    return has_gps and is_sideways and is_open(cell) or is_look(cell)
  end
  local function toll(node, face, cell)
    local risk = work.toll(node, face, is_look(cell))
    if is_look(cell) or is_inside(cell) then return risk end
    return risk + (is_inside(node.cell) and TOLL_OF_STRAYING or 1)
  end
  local faces, goal = paths.find(first, is_goal, is_open, function() return 0 end, toll)
  return faces, faces and is_look(goal)
end

-- A pose that is behind for missing blocks alone is not ruled out by more of them, so the blocks
-- that it expects come last. A crowd is spared them if one has found all of its own.
local function next_way(work, landmarks, has_gps)
  local least, _, best = weigh_best(work.poses)
  local hopeful = filtered(work.poses, function(pose)
    return weigh(pose) == least or is_suspect(pose, best)
  end)
  for _, some in ipairs { hopeful, #hopeful < #work.poses and work.poses or nil } do
    if has_gps or has_dispute(work, some, landmarks) then
      local faces, ends_in_look = plan(work, some, has_gps)
      if faces then return faces, ends_in_look end
    elseif least == 0 and #work.poses > CROWD then
      return nil
    end
  end
end

-- Whether a block could be what some pose expects: one of the job's, the ground or the chest.
local function is_landmark(work, side, block)
  for _, name in ipairs(work.job.blocks) do
    if block.name == name then return true end
  end
  for _, pose in ipairs(work.poses) do
    if work.chart.is_terrain(geometry.reach(pose, side)) then return blocks.is_solid(block) end
  end
  return false
end

-- A foreign block counts against no pose.
local function look(work, face)
  local side = geometry.MOVE_SIDES[detour.face(work, face)]
  local block = blocks.look(side)
  local is_known = block ~= nil and is_landmark(work, side, block)
  local is_filled = is_known or blocks.is_solid(block)
  local is_storage = is_known and blocks.is_chest(block)
  for _, pose in ipairs(work.poses) do
    local cell = geometry.reach(pose, side)
    local expected, key = work.chart.expects(cell), geometry.key(cell)
    pose.seen[key] = is_filled
    if is_filled and work.chart.planned(cell) == false then
      pose.seen.unforeseen = (pose.seen.unforeseen or 0) + 1
    end
    local is_raised = cell[2] >= work.site.level
    pose.seen.landmark = pose.seen.landmark or expected and is_known and is_raised
    local is_unexpected = expected == false and is_known or not expected and is_storage
    local is_unlikely = expected == nil and is_known and is_raised and #work.poses > CROWD
    if is_unexpected or expected and not is_filled and work.chart.is_terrain(cell) then
      pose.wrong[key] = FIRM
    elseif expected and not is_filled or is_unlikely then
      pose.wrong[key] = WEAK
    end
  end
end

local function explore(work, faces, ends_in_look)
  for i, face in ipairs(faces) do
    if ends_in_look and i == #faces then return look(work, face) end
    if detour.cross(work, face) then
      -- No pose expected a block here, so it is foreign and proves nothing.
      local side = geometry.MOVE_SIDES[detour.face(work, face)]
      for _, pose in ipairs(work.poses) do
        pose.seen[geometry.key(geometry.reach(pose, side))] = true
      end
      return
    end
  end
end

local function ask_gps(work)
  local cell = anchor.locate(work.log)
  if not cell then return false end
  local fitting = filtered(work.poses, function(pose) return geometry.distance(pose, cell) == 0 end)
  if #fitting == 0 then lost("GPS puts me at " .. work.site.describe(cell) .. ", off my route") end
  work.poses = fitting
  for _, pose in ipairs(fitting) do
    pose.seen.landmark = true
  end
  return true
end

local function rule_out(work, landmarks, is_in_doubt, is_last_chance)
  local least, least_firm, best = weigh_best(work.poses)
  local fewest = least - least_firm -- of its predictions
  if fewest >= (is_in_doubt and HOPELESS_IN_DOUBT or HOPELESS) then
    lost("the blocks around me are not those I built")
  end
  -- With nothing left to look at, any two cells will do, or one if the best was never wrong.
  local has_seen_all = is_last_chance and not work.chart.is_partial
  local is_crowd = #work.poses > CROWD
  work.poses = filtered(work.poses, function(pose)
    local weight, firm = weigh(pose)
    if has_seen_all then return weight - firm < fewest + (least == 0 and 1 or 2) end
    if is_crowd and #landmarks <= FEW then return weight == least end
    return weight < least + (is_crowd and FIRM or MARGIN) or not is_suspect(pose, best)
  end)
  if is_last_chance and (#work.poses > 1 or least > 0 and not work.poses[1].seen.landmark) then
    lost("I may have moved or turned, and see no landmark")
  end
end

-- Narrow `work.poses` down to one, or stop. A turtle `is_in_doubt` if a player may have carried it
-- off, so that no pose is right. It must then find a landmark where it expects one.
function bearings.find(work, is_in_doubt)
  local has_gps, landmarks = true, work.chart.landmarks()
  local function is_sure()
    return #work.poses == 1 and (work.poses[1].seen.landmark or not is_in_doubt)
  end
  while not is_sure() do
    has_gps = has_gps and ask_gps(work)
    if is_sure() then break end
    local faces, ends_in_look = next_way(work, landmarks, has_gps)
    if faces then explore(work, faces, ends_in_look) end
    rule_out(work, landmarks, is_in_doubt, not faces)
    if not faces then break end
  end
end

return bearings
