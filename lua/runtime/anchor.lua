-- Tying the site to GPS coordinates, where there is a GPS.
local geometry = require "geometry"
local journal = require "journal"

local anchor = {}

local QUICK = 0.25 -- seconds; less than an animation, so a silent GPS costs no time

local function fix(seconds)
  local x, y, z
  if gps and gps.locate then
    x, y, z = gps.locate(seconds)
  end
  -- Before CC:Tweaked 1.101.3, two hosts in one place make it NaN.
  return z and x == x and { math.floor(x + 0.5), math.floor(y + 0.5), math.floor(z + 0.5) }
end

-- Returns a function to call with the pose right after each move or turn. Two fixes, a step
-- apart, give one pose in both the world's and the site's terms.
function anchor.surveyor(log)
  local is_done, world, site = log.kept.anchor ~= nil, nil, nil
  return function(pose)
    if is_done or site and site[1] == pose[1] and site[3] == pose[3] then return end
    local here = fix(QUICK)
    is_done = not here or site ~= nil
    if not here then return end
    if not site then
      world, site = here, pose
      return
    end
    for heading = 0, 3 do
      world[4] = heading
      if geometry.distance(geometry.carry(pose, site, world), here) == 0 then
        return log.keep("anchor", journal.format_poses { world, site })
      end
    end
  end
end

-- The site's (0, 0, 0) and its east in the world, if GPS has told.
function anchor.origin(log)
  if not log.kept.anchor then return nil end
  local poses = journal.parse_poses(log.kept.anchor)
  local origin = geometry.carry({ 0, 0, 0 }, poses[2], poses[1])
  origin[4] = (poses[1][4] - poses[2][4]) % 4
  return origin
end

-- The turtle's cell on the site, if GPS tells.
function anchor.locate(log)
  local here = log.kept.anchor and fix(2)
  if not here then return nil end
  local poses = journal.parse_poses(log.kept.anchor)
  return geometry.carry(here, poses[1], poses[2])
end

return anchor
