-- The host of an exported file: its command line, and starting again after a reboot.
local files = require "files"
local runs = require "run"
local startup = require "startup"

local standalone = {}

local FOLDER, HOOK = "/.turtlegp-build", "turtlegp-build"
local HEADINGS = { east = 0, south = 1, west = 2, north = 3 }
local STRAY = 64 -- how far from the work area a player may have put the turtle
local COMMANDS = [[
 home: I am at home, facing the site
 at X Y Z east|south|west|north
 without ITEM: do not wait for it
 restart: forget the job so far]]

local function first_line(path)
  local file = not fs.isDir(path) and files.open(path, "r")
  if not file then return "" end
  local line = file.readLine()
  file.close()
  return line or ""
end

-- This file, which names its job in its first line. After `wget run` there is none.
local function own_path(job)
  local paths = fs.list("/")
  if shell and shell.getRunningProgram then
    table.insert(paths, 1, shell.getRunningProgram() or "")
  end
  for _, name in ipairs(paths) do
    local path = "/" .. name:gsub("^/", "")
    if first_line(path):find(job.id, 1, true) then return path end
  end
end

local function arrange_restart(job)
  local path = own_path(job)
  return path and startup.install(HOOK, path, "resume")
end

local function cancel_restart()
  if fs then pcall(startup.remove, HOOK) end
end

local function whole(text) return text and text:match("^%-?%d+$") and tonumber(text) end

local function skip(job, run, items)
  for _, item in ipairs(items) do
    local found
    for _, material in ipairs(job.materials) do
      if material.name == item or material.name == "minecraft:" .. item then found = material end
    end
    if not found then error(("This job has no item called %s."):format(item), 0) end
    run.skip(found.name)
  end
end

local function obey(job, run, command, ...)
  local x, y, z, heading = ...
  if command == "home" then
    run.tell(run.site.home)
  elseif command == "at" and whole(x) and whole(y) and whole(z) and HEADINGS[heading] then
    run.tell(run.site.understand({ whole(x), whole(y), whole(z), HEADINGS[heading] }, STRAY))
  elseif command == "without" and x then
    skip(job, run, { ... })
  elseif command and command ~= "resume" and command ~= "restart" then
    error("Run me alone to start or go on, or with one of:\n" .. COMMANDS, 0)
  end
end

function standalone.main(job, program, command, ...)
  if not turtle then error("This program runs on a turtle.", 0) end
  local host = { folder = FOLDER, doubts_halts = true, stage = function() return program end }
  if command == "restart" then runs.open(job, host).forget() end
  local run = runs.open(job, host)
  if command == "resume" and run.is_new then return cancel_restart() end
  obey(job, run, command, ...)
  local is_arranged, will_restart = pcall(arrange_restart, job)
  if not (is_arranged and will_restart) then run.caption("After a reboot, run me again.") end

  local ok, outcome = pcall(run.work)
  if not ok then
    cancel_restart()
    error(tostring(outcome) .. ". Run me again to go on.", 0)
  elseif outcome.kind ~= "done" then
    local choices = run.site.is_in_world() and COMMANDS:gsub("north", "north (F3)") or COMMANDS
    local advice = outcome.kind == "lost" and "Run me with one of:\n" .. choices
      or "Run me again to go on."
    if outcome.cause == "refused" then advice = advice .. " To leave it out, add: without ITEM" end
    error(("Stopped at step %d: %s %s"):format(outcome.step, outcome.reason, advice), 0)
  end
  run.forget()
  cancel_restart()
  print(outcome.reason)
end

return standalone
