-- What the program says should stand on the site by now. Replaying the program rebuilds it.
local events = require "events"
local geometry = require "geometry"

local chart = {}

-- Cells come in bricks of 4 x 4 x 4: "x,y,z" maps to a hex digit for each row along x. A row left
-- off the end is zero. Gives nil if the cell's brick is not there.
local function bit(bricks, cell)
  if not bricks then return nil end
  local x, y, z = cell[1], cell[2], cell[3]
  local name = ("%d,%d,%d"):format(math.floor(x / 4), math.floor(y / 4), math.floor(z / 4))
  local brick = bricks[name]
  if not brick then return nil end
  local row = y % 4 * 4 + z % 4 + 1
  local bits = row <= #brick and tonumber(brick:sub(row, row), 16) or 0
  return math.floor(bits / 2 ^ (x % 4)) % 2 == 1
end

local function rises_above(level, standing)
  for name, brick in pairs(standing or {}) do
    if brick ~= "0" and tonumber(name:match(",(.-),")) * 4 >= level then return true end
  end
  return false
end

-- Calls `visit` with each cell from `level` up whose bit is set.
local function each_bit(bricks, level, visit)
  for name, brick in pairs(bricks or {}) do
    local x, y, z = name:match("(.-),(.-),(.+)")
    for row = math.max(4 * (level - 4 * y), 0), #brick - 1 do
      local bits = tonumber(brick:sub(row + 1, row + 1), 16)
      for along = 0, bits > 0 and 3 or -1 do
        if math.floor(bits / 2 ^ along) % 2 == 1 then
          visit { 4 * x + along, 4 * y + math.floor(row / 4), 4 * z + row % 4 }
        end
      end
    end
  end
end

-- `land` has the cells near the route that are `standing` and `unknown`. With neither, the site
-- is flat and empty.
function chart.new(job, site, land)
  local self = { is_blank = not rises_above(site.level, land.standing) }
  local changed, doubtful = {}, {}
  local has_chest = job.supply == "chest" or job.has_chest

  -- A block `is_doubtful` if it may have been left out.
  function self.mark(cell, is_filled, is_doubtful)
    local key = geometry.key(cell)
    changed[key], doubtful[key] = is_filled, is_doubtful
    self.is_blank = self.is_blank and not is_filled
  end

  function self.is_terrain(cell)
    return cell[2] < site.level or has_chest and site.is_storage(cell) or false
  end

  -- True, false, or nil where the plan did not know.
  function self.planned(cell)
    local is_filled = changed[geometry.key(cell)]
    if is_filled ~= nil then return is_filled end
    if site.is_storage(cell) then return has_chest or nil end
    if bit(land.unknown, cell) then return nil end
    is_filled = bit(land.standing, cell)
    if is_filled ~= nil then return is_filled end
    if cell[2] < site.level and not job.has_land then return true end
    if land.standing or not site.in_area(cell) then return nil end
    return false
  end

  -- On a site that needs clearing, anything may stand where the turtle has not been.
  function self.is_filled(cell)
    local is_filled = self.planned(cell)
    if job.clear and not is_filled and changed[geometry.key(cell)] == nil then return nil end
    return is_filled
  end

  -- As `is_filled`, for finding the turtle's bearings.
  function self.expects(cell)
    if doubtful[geometry.key(cell)] then return nil end
    return self.is_filled(cell)
  end

  -- As `ask`, but for cells that a pose has seen to be otherwise.
  function self.corrected(pose, cell, ask)
    if pose.wrong and pose.wrong[geometry.key(cell)] then return not self.expects(cell) end
    return ask(cell)
  end

  -- The cells above the ground where it expects a block.
  function self.landmarks()
    local cells = {}
    local function add(cell)
      events.breathe()
      if cell[2] >= site.level and self.expects(cell) then cells[#cells + 1] = cell end
    end
    for _, cell in ipairs(site.storage) do
      add(cell)
    end
    each_bit(land.standing, site.level, function(cell)
      if changed[geometry.key(cell)] == nil then add(cell) end
    end)
    for key in pairs(changed) do
      add(geometry.cell_of(key))
    end
    return cells
  end

  return self
end

-- The site as the bridge knows it, for a turtle with leave for a `zone` but for the parts that are
-- `shut`: the `land`, the `turtles` that stand still, and `barred` cells, which others may yet
-- enter or change.
function chart.of_leave(job, site, leave)
  local known = { supply = job.supply, has_chest = job.has_chest, has_land = true }
  local self = chart.new(known, site, leave.land)
  self.is_partial = leave.is_partial
  for _, cell in ipairs(leave.turtles) do
    self.mark(cell, true)
  end
  for _, cell in ipairs(leave.barred) do
    self.mark(cell, true, true)
  end

  local function is_shut(cell)
    for _, zone in ipairs(leave.shut) do
      if geometry.is_between(cell, zone[1], zone[2]) then return true end
    end
    return not geometry.is_between(cell, leave.zone[1], leave.zone[2])
  end

  local is_filled, expects = self.is_filled, self.expects
  function self.is_filled(cell) return is_shut(cell) or is_filled(cell) end
  function self.expects(cell)
    if not is_shut(cell) then return expects(cell) end
  end

  return self
end

return chart
