-- Where things are on a job's site, and what a player calls those places.
local anchor = require "anchor"
local geometry = require "geometry"

local site = {}

local ORIGIN = { 0, 0, 0, 0 }

-- A job on the usual site leaves out `home`, `storage`, `area` and `origin`.
function site.new(job, log)
  local home, size = job.home or { -1, 0, 0, 0 }, job.size
  local self = { home = home, at_chest = { home[1], home[2], home[3], 2 }, level = home[2] }
  local last = { size[1] - 1, size[2] - 1, size[3] - 1 }
  local area = job.area or { { -1, -1, -1 }, size }
  self.storage = job.storage or { geometry.reach(home, "Back") }
  local storage = {}
  for _, cell in ipairs(self.storage) do
    storage[geometry.key(cell)] = true
  end

  function self.in_box(cell) return geometry.is_between(cell, ORIGIN, last) end

  function self.in_area(cell, slack) return geometry.is_between(cell, area[1], area[2], slack) end

  function self.is_storage(cell) return storage[geometry.key(cell)] end

  -- The cell (0, 0, 0) and the site's east in the world, if they are known.
  local function origin() return anchor.origin(log) or job.origin end

  function self.describe(cell)
    local known = origin()
    if not known then return ("(%d, %d, %d)"):format(cell[1], cell[2], cell[3]) end
    cell = geometry.carry(cell, ORIGIN, known)
    return ("XYZ %d / %d / %d"):format(cell[1], cell[2], cell[3])
  end

  function self.is_in_world() return origin() ~= nil end

  -- A player's pose: as F3 shows it if that is near the site, and otherwise the site's own.
  function self.understand(pose, slack)
    local known = origin()
    local cell = known and geometry.carry(pose, known, ORIGIN)
    if not (cell and self.in_area(cell, slack)) then return pose end
    return { cell[1], cell[2], cell[3], (pose[4] - known[4]) % 4 }
  end

  return self
end

return site
