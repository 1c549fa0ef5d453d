-- The record on disk that lets a job go on after a cut at any instant.
--
-- A line is appended before each action, and counts once its newline is there. There is no atomic
-- replace, so the file is shortened by writing the other of two files and then deleting this one.
--
--   turtlegp-journal VERSION GENERATION JOB
--   report STEP OK TICK BLOCK              a result that the bridge has not acknowledged
--   keep NAME VALUE                        such as `order`, `anchor` (GPS), or a note for the end
--   at STAGE STEP CALL FUEL STOCK POSES    all before STEP is done; "-" stands for none
--
-- CALL is a move or turn that may have happened, and FUEL the level before it. STOCK says that
-- the step's work may have been done. POSES are where the turtle may be when off its route.
local events = require "events"
local files = require "files"

local journal = {}

local HAS_DISK = fs and fs.exists and fs.open and fs.delete
local VERSION = 1
local LINES_PER_FILE, LINE_BYTES = 1000, 200 -- a longer line counts as several

local function present(word) return word ~= "-" and word or nil end

-- Poses as text, "x,y,z,heading;x,y,z,heading", each followed by ",key" for its `wrong` cells,
-- as often as each weighs.
function journal.format_poses(poses)
  local parts = {}
  for i, pose in ipairs(poses) do
    parts[i] = ("%d,%d,%d,%d"):format(pose[1], pose[2], pose[3], pose[4])
    for key, weight in pairs(pose.wrong or {}) do
      parts[i] = parts[i] .. (",%.0f"):format(key):rep(weight)
    end
  end
  return table.concat(parts, ";")
end

function journal.parse_poses(text)
  local poses = {}
  for part in text:gmatch("[^;]+") do
    local pose = { wrong = {} }
    for digits in part:gmatch("-?%d+") do
      local number = tonumber(digits)
      if #pose < 4 then
        pose[#pose + 1] = number
      else
        pose.wrong[number] = (pose.wrong[number] or 0) + 1
      end
    end
    poses[#poses + 1] = pose
  end
  return poses
end

local function parse_place(line)
  local stage, step, call, fuel, stock, poses =
    line:match("^at (%d+) (%d+) (%S+) (%S+) (%S+) (%S+)$")
  return stage
    and {
      stage = tonumber(stage),
      step = tonumber(step),
      call = present(call),
      fuel = tonumber(fuel),
      stock = present(stock),
      poses = present(poses) and journal.parse_poses(poses),
    }
end

-- The content of one file, or nil if it was cut before its first "at" line.
local function read(path)
  local text = files.read(path)
  if not text then return nil end
  local version = tonumber(text:match("^turtlegp%-journal (%d+) "))
  if version and version > VERSION then
    error(path .. " was written by a newer turtlegp. Use that one, or delete the file.", 0)
  end
  local generation, id = text:match("^turtlegp%-journal %d+ (%d+) (%S+)\n")
  if not id then return nil end
  local content =
    { path = path, generation = tonumber(generation), id = id, reports = {}, kept = {} }
  for line in text:gmatch("([^\n]*)\n") do
    local step, ok, tick, block = line:match("^report (%d+) (%a+) (%d+) (%S+)$")
    if step then
      step = tonumber(step)
      content.first_report = content.first_report or step
      content.reports[step] = {
        step = step,
        ok = ok == "true",
        tick = tonumber(tick),
        block = present(block),
      }
    end
    local name, value = line:match("^keep (%S+) (%S+)$")
    if name then content.kept[name] = present(value) end
    if line:sub(1, 3) == "at " then content.line = line end
  end
  content.place = content.line and parse_place(content.line)
  return content.place and content
end

local function report_line(report)
  return ("report %d %s %d %s\n"):format(
    report.step,
    tostring(report.ok),
    report.tick,
    report.block or "-"
  )
end

-- Without a disk that can be written, the journal lives in memory only.
function journal.open(folder, id)
  id = tostring(id):gsub("%s", "_")
  local paths = { folder .. "/journal.a", folder .. "/journal.b" }
  local newest = HAS_DISK and read(paths[1])
  local other = HAS_DISK and read(paths[2])
  if not newest or other and other.generation > newest.generation then newest = other end
  local found = newest and newest.id == id and newest

  local self = { is_new = not found, kept = found and found.kept or {} }
  local line = found and found.line .. "\n" or "at 1 1 - - - -\n"
  local reports = found and found.reports or {}
  local first_report = found and (found.first_report or found.place.step) or 1
  local generation = newest and newest.generation or 0
  local current = newest and newest.path == paths[1] and 1 or 2
  local unwritten, lines_left, file, is_on_disk = "", 0, nil, HAS_DISK

  local function close()
    if file then pcall(file.close) end
    file, lines_left = nil, 0
  end

  local function append(text)
    file.write(text)
    if file.flush then file.flush() end
    lines_left = lines_left - math.ceil(#text / LINE_BYTES)
  end

  local function rewrite()
    close()
    local parts = { ("turtlegp-journal %d %d %s\n"):format(VERSION, generation + 1, id) }
    for _, report in ipairs(self.reports(0, math.huge)) do
      parts[#parts + 1] = report_line(report)
    end
    for name, value in pairs(self.kept) do
      parts[#parts + 1] = "keep " .. name .. " " .. value .. "\n"
    end
    parts[#parts + 1] = line
    if fs.makeDir then fs.makeDir(folder) end
    file = assert(files.open(paths[3 - current], "w"))
    append(table.concat(parts))
    generation, current, lines_left = generation + 1, 3 - current, LINES_PER_FILE
    if fs.exists(paths[3 - current]) then fs.delete(paths[3 - current]) end
  end

  -- Returns false and the reason if the disk refuses.
  local function write(text)
    if not is_on_disk then return true end
    local ok, reason = pcall(lines_left > 0 and append or rewrite, text)
    if ok then return true end
    close()
    -- Room can be made on a full disk, but one that has never taken a line is no disk.
    is_on_disk = generation > 0 or tostring(reason):find("space")
    return not is_on_disk, reason
  end

  -- The last "at" line, as a table.
  function self.place() return parse_place(line:sub(1, -2)) end

  function self.record(stage, step, call, fuel, stock, poses)
    local before = line
    line = ("at %d %d %s %s %s %s\n"):format(
      stage,
      step,
      call or "-",
      fuel or "-",
      stock or "-",
      poses and journal.format_poses(poses) or "-"
    )
    if line == before and lines_left > 0 then return end
    local ok, reason = write(unwritten .. line)
    unwritten = ""
    if not ok then
      -- The call will not be made, though all before it has been.
      line = line:gsub("^(at %d+ %d+) %S+", "%1 -")
      events.stop(
        "failed",
        ("Cannot write the journal (%s). Free some disk space."):format(tostring(reason)),
        { cause = "disk" }
      )
    end
  end

  function self.keep(name, value)
    if self.kept[name] == value then return end
    self.kept[name] = value
    write("keep " .. name .. " " .. (value or "-") .. "\n")
  end

  -- It reaches the disk with the next record. Until then a reboot would produce it again.
  function self.add_report(report)
    if report.step < first_report then return end
    reports[report.step] = report
    unwritten = unwritten .. report_line(report)
  end

  function self.reports(after, limit)
    local list, step = {}, math.max(after + 1, first_report)
    while reports[step] and #list < limit do
      list[#list + 1] = reports[step]
      step = step + 1
    end
    return list
  end

  function self.acknowledge(step)
    while first_report <= step and reports[first_report] do
      reports[first_report] = nil
      first_report = first_report + 1
    end
  end

  -- The last step whose report is no longer kept.
  function self.acknowledged() return first_report - 1 end

  self.close = close

  function self.delete()
    close()
    if not is_on_disk then return end
    -- The stale file goes first, lest a cut leave it as the only one.
    for _, path in ipairs { paths[3 - current], paths[current] } do
      if fs.exists(path) then fs.delete(path) end
    end
    if fs.list and fs.exists(folder) and #fs.list(folder) == 0 then fs.delete(folder) end
  end

  return self
end

return journal
