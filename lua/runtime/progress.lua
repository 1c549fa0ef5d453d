-- One run through a job: which step is next, and what happens between steps.
--
-- To resume, the program runs again from the start of its stage with the turtle standing still.
-- That rebuilds its registers, its pose and the chart. At the journal's step it goes live.
local anchor = require "anchor"
local bearings = require "bearings"
local chart = require "chart"
local detour = require "detour"
local events = require "events"
local geometry = require "geometry"
local inventory = require "inventory"
local placing = require "placing"
local risks = require "risks"
local screen = require "screen"
local site = require "site"

local progress = {}

local UNACKNOWLEDGED_LIMIT = 1000
local BRIDGE_NEED = { kind = "bridge", text = "Waiting for the bridge." }
local LEAVE_NEED = { kind = "leave", text = "Waiting for the others to stop, to look round." }

-- All that the words of a program read and change, before its first step.
function progress.at_start(job, log)
  local work = { job = job, log = log, site = site.new(job, log), step = 1, moves = 0 }
  work.chart = chart.new(job, work.site, job)
  work.pose = job.start -- where the program has the turtle before this step
  work.materials = {}
  for number, described in ipairs(job.materials) do
    local material = setmetatable({ placed = 0 }, { __index = described })
    work.materials[number], work.materials[material.name] = material, material
  end
  work.material = work.materials[1]
  return work
end

function progress.advance(work, after)
  work.step, work.pose, work.stock = work.step + 1, after or work.pose, nil
  -- Once the bridge has heard of a step, others build on it, so no reboot may repeat it.
  if work.is_live and work.job.in_swarm then work.record() end
  events.breathe()
end

-- `announce(is_news)` is called after each step, and with true when the state or need changes.
function progress.new(job, log, announce, host)
  local place, work = log.place(), progress.at_start(job, log)
  work.state, work.stage, work.is_live = "working", place.stage, false
  work.obstacles = {} -- blocks that a detour has run into
  work.enclosure = nil -- all the cells that it can get to, once a search has failed
  work.poses = nil -- where the turtle may be, during a detour
  work.toll = nil -- of its ways, from a reboot until it is back on its route
  work.stock = nil -- set while this step's place, dig or clear may have happened
  work.stretch = nil -- what the last restock was to last for
  work.stored = nil -- what storage held then
  local survey_gps = anchor.surveyor(log)
  local outcomes, unconfirmed = {}, {} -- by material, the step of its latest new outcome

  local function enter(state, need)
    local is_news = state ~= work.state or screen.gist(need) ~= screen.gist(work.need)
    work.state, work.need = state, need
    if is_news then announce(true) end
  end

  -- Write down that `call` (a move or turn, or nil) is about to be made.
  function work.record(call, fuel)
    log.record(work.stage, work.step, call, fuel or inventory.fuel(), work.stock, work.poses)
  end

  -- Obey the bridge's order, if there is one.
  function work.heed()
    if not log.kept.order then return end
    local state, need = work.state, work.need
    work.record()
    while log.kept.order == "pause" do
      enter("paused")
      events.await()
    end
    enter(state, need)
    local is_located = not work.poses or #work.poses == 1
    -- A search for bearings may end outside the work area, where no plan can start.
    local may_stop = is_located and (not work.poses or work.site.in_area(work.poses[1]))
    if log.kept.order == "cancel" and (may_stop or need and not job.in_swarm) then
      events.stop("cancelled", "Cancelled.")
    end
    if log.kept.order == "home" and is_located and state ~= "homing" then
      events.stop("home", "Came home.")
    end
  end

  -- Gives the character that a player types meanwhile.
  function work.wait(need)
    work.record()
    enter(work.state, need)
    work.heed()
    local is_for_bridge = need == BRIDGE_NEED or need == LEAVE_NEED
    local typed = is_for_bridge and events.await() or events.nap()
    work.heed()
    return typed
  end

  -- In a swarm it may leave its route only where the bridge holds the others, and says what stands.
  local function chart_with_leave()
    while (host.leave() or {}).step ~= work.step do
      work.wait(LEAVE_NEED)
    end
    return chart.of_leave(job, work.site, host.leave())
  end

  -- Find the turtle's pose. Returns whether it is `after`, the pose that this step leads to.
  function work.go_live(after)
    local was_halted = log.kept.halted ~= nil
    -- A turtle that is broken and put down elsewhere keeps its files and fuel, but no items.
    local is_emptied = log.kept.loaded and inventory.is_empty()
    local may_be_carried = is_emptied or host.doubts_halts and was_halted
    local is_in_doubt = may_be_carried and not work.chart.is_blank
    work.poses = bearings.candidates(work, place, was_halted, is_in_doubt)
    work.stock, work.is_live = place.stock, true
    work.record()
    local is_unsure, own_chart = #work.poses > 1 or is_in_doubt, work.chart
    local is_astray = is_unsure or place.poses and geometry.distance(work.poses[1], work.pose) > 1
    if job.in_swarm and is_astray then work.chart = chart_with_leave() end
    work.toll = (is_unsure or place.poses) and risks.toll(work)
    if is_unsure then
      log.keep("searched", ("%d"):format(work.step))
      enter("locating")
      bearings.find(work, is_in_doubt)
    end
    -- A search may end in the next cell by chance, and in a swarm that may be another's.
    local may_be_chance = job.in_swarm and (is_unsure or place.poses)
    local is_past = after and not may_be_chance and geometry.same_pose(work.poses[1], after)
    if is_past then work.poses, work.toll = nil, nil end
    if job.in_swarm then
      enter("working")
      detour.rejoin(work)
      work.chart = own_chart
    end
    log.keep("halted", nil)
    enter("working")
    announce(true)
    return is_past
  end

  function work.come_home()
    enter("homing")
    detour.go_to(work, work.site.home)
  end

  local function is_held(places)
    if job.in_swarm and work.step > host.granted() then return true end
    local is_unconfirmed = places and log.acknowledged() < (unconfirmed[work.material.name] or 0)
    return is_unconfirmed and host.is_connected and host.is_connected()
  end

  local function get_ready(places)
    work.heed()
    while job.inspect and work.step - log.acknowledged() > UNACKNOWLEDGED_LIMIT do
      work.wait(BRIDGE_NEED)
    end
    while is_held(places) do
      work.record()
      events.await()
      work.heed()
    end
  end

  -- The bridge gets to stop the leg before a placement that is wrong can be repeated.
  local function hold_if_new(side, block)
    local outcome = table.concat({ work.material.name, side, work.pose[4], block or "" }, " ")
    if not outcomes[outcome] then unconfirmed[work.material.name] = work.step end
    outcomes[outcome] = true
  end

  -- Take the next step, as `action(work, a, b, c)`. `after` is the pose after a move or a turn.
  function work.take_step(action, a, b, after, c)
    local is_due = work.step >= place.step
    if is_due then
      local ok, block, places = true, nil, action == placing.place or action == placing.use
      if work.is_live or not work.go_live(after) then
        get_ready(places)
        ok, block = action(work, a, b, c)
        if after and not work.poses then survey_gps(after) end
      end
      if job.inspect then
        if places then hold_if_new(a, block) end
        local has_searched = tonumber(log.kept.searched or 0) == work.step
        log.add_report {
          step = work.step,
          ok = ok or false,
          block = block,
          tick = has_searched and 0 or math.floor(os.clock() * 20 + 0.5),
        }
      end
    end
    progress.advance(work, after)
    if work.need then enter("working") end
    if is_due then announce(false) end
  end

  return work
end

return progress
