-- A job as its host sees it. The host is an exported file or the bridge's client.
local anchor = require "anchor"
local detour = require "detour"
local events = require "events"
local inventory = require "inventory"
local journal = require "journal"
local lookahead = require "lookahead"
local notes = require "notes"
local progress = require "progress"
local screen = require "screen"
local site = require "site"
local supplies = require "supplies"
local words = require "words"

local runs = {}

local STEPS_PER_DRAWING = 50
local ORDERS = { pause = true, cancel = true, home = true }

-- A stage that came over the wire gets no globals, only the words.
local function compile(stage, number)
  if type(stage) == "function" then return stage end
  return assert(load(stage, "=stage " .. number, "t", {}))
end

-- Where the turtle is, if that is known.
local function whereabouts(work)
  local poses = work and work.is_live and (work.poses or { work.pose })
  local pose = poses and #poses == 1 and poses[1]
  return pose and { pose[1], pose[2], pose[3], pose[4] } or nil
end

-- `host` has `folder` for the journal, `stage(number)` giving a stage's source or function, and
-- optionally `changed()`, `is_connected()` and `doubts_halts` (check that nobody has moved a
-- halted turtle). For a job `in_swarm` it has `granted()` steps, and any `leave()` to look round.
function runs.open(job, host)
  local log = journal.open(host.folder, job.id)
  local run = { is_new = log.is_new, site = site.new(job, log) }
  local work, caption, is_working

  function run.status()
    local is_live = work and work.is_live
    local state = not is_working and "idle" or work.need and "waiting" or work.state
    return {
      state = state,
      step = (is_live and work.step or log.place().step) - 1,
      pose = whereabouts(work),
      is_on_route = is_live and not work.poses and work.state == "working",
      fuel = inventory.fuel() or "unlimited",
      need = is_working and work.need or nil,
      stored = work and work.stored,
    }
  end

  -- The site's place in the world by GPS, and the spoil that was dropped.
  function run.findings() return anchor.origin(log), notes.dropped(log) end

  local function draw()
    screen.show_job(job, run.status(), caption or work.shown and "Printed " .. work.shown)
  end

  local function announce(is_news)
    if is_news or work.step % STEPS_PER_DRAWING == 0 then draw() end
    if host.changed then host.changed() end
  end

  local function play()
    local t = words.new(work)
    for number = work.stage, job.stages do
      work.stage = number
      if work.is_live then work.record() end
      compile(host.stage(number), number)(t)
    end
    if not work.is_live then work.go_live() end
    if work.poses then detour.go_to(work, work.pose) end
    work.record()
    if log.kept.order == "home" then work.heed() end
    draw()
    events.stop("done", notes.verdict(work))
  end

  function run.work()
    work, is_working = progress.new(job, log, announce, host), true
    lookahead.attach(work, not job.inspect and compile(host.stage(1), 1))
    local _, outcome = pcall(play)
    if type(outcome) == "table" and outcome.kind == "home" then
      local is_home, trouble = pcall(work.come_home)
      if not is_home then outcome = trouble end
    end
    is_working = false
    if type(outcome) ~= "table" or outcome.kind ~= "done" then log.keep("halted", "yes") end
    log.close()
    if outcome == "Terminated" then error(outcome, 0) end
    if type(outcome) ~= "table" then outcome = { kind = "failed", reason = tostring(outcome) } end
    outcome.step = run.status().step + 1
    outcome.pose = outcome.kind ~= "lost" and whereabouts(work) or nil
    return outcome
  end

  -- An order stands until the next one, through reboots too. "resume" lifts it.
  function run.command(order)
    assert(ORDERS[order] or order == "resume", "unknown order")
    log.keep("order", ORDERS[order] and order or nil)
    events.wake()
  end

  function run.acknowledge(step)
    log.acknowledge(step)
    if is_working and work.need then events.wake() end
  end

  -- The player's word on where the turtle is.
  function run.tell(pose)
    local place = log.place()
    log.record(place.stage, place.step, nil, inventory.fuel(), place.stock, { pose })
    log.keep("halted", nil)
    log.keep("loaded", nil)
  end

  function run.skip(item) supplies.skip(log, item) end

  function run.caption(text)
    caption = text
    if is_working then draw() end
  end

  run.reports, run.close, run.forget = log.reports, log.close, log.delete
  return run
end

return runs
