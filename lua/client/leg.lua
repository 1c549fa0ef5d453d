-- One program from the bridge, run by the runtime as the bridge's latest order says.
--
-- Only stages and the runtime's journal are on disk. After a reboot nothing moves until the
-- bridge repeats its order, so a job that was paused or cancelled meanwhile stays so.

local runtime, stages, wire = ...

local COMMANDS = { run = "resume", pause = "pause", stop = "cancel", home = "home" }
local DROPPED = "The bridge has dropped this job."
local STEPS_PER_REPORT = 500
-- In bytes. Together they stay under the bridge's limit on a message.
local STEP_BYTES, STORAGE_BYTES, LIST_BYTES = 24000, 24000, 4000

local leg = {}

local function cell_of(cell) return cell and { table.unpack(cell, 1, 3) } end

local function describe_need(report, need)
  local lacking = {}
  for _, item in ipairs(need.items or {}) do
    lacking[item.name] = item.count
  end
  report.need, report.needs, report.cell = need.kind, wire.text(need.text), cell_of(need.cell)
  report.lacking, report.lacking_fuel = wire.items(lacking, LIST_BYTES), need.fuel
end

local function are_equal(a, b)
  for name, count in pairs(a) do
    if b[name] ~= count then return false end
  end
  for name in pairs(b) do
    if not a[name] then return false end
  end
  return true
end

-- `host.changed()` is called when there is news to report or a stage to fetch, and
-- `host.show()` when the screen is the runtime's to draw. It also has `is_connected()`.
function leg.open(folder, order, host)
  local self = { id = order.leg, stages = stages.open(folder, order.leg, order.stages) }
  local run, outcome, dropped, is_journal_gone
  local materials, told_storage = {}, nil
  local told_pose = order.pose
  local acknowledged = order.received
  local attempt = order.attempt -- the one that `outcome` belongs to

  local function stage(number)
    while true do
      local text = self.stages.take(number)
      host.changed()
      if text then return text end
      if self.stages.failure then
        runtime.events.stop("failed", self.stages.failure, { cause = "disk" })
      end
      if dropped then error(DROPPED, 0) end
      runtime.events.await()
    end
  end

  local function open_run()
    local job = textutils.unserialiseJSON(stage(0))
    job.id = self.id
    for _, material in ipairs(job.materials) do
      materials[material.name] = true
    end
    run = runtime.open(job, {
      folder = folder .. "/" .. self.id .. "/journal",
      stage = stage,
      changed = host.changed,
      is_connected = host.is_connected,
      granted = function() return order.granted or 0 end,
      leave = function() return dropped and error(DROPPED, 0) or order.leave end,
    })
    -- In a swarm, others may be in the cells of steps that the bridge has heard of.
    is_journal_gone = (run.is_new or job.in_swarm) and run.status().step < acknowledged
  end

  local function work()
    if not run then open_run() end
    if is_journal_gone then
      return { kind = "lost", reason = "The turtle's journal of this job is gone. Cancel it." }
    end
    if told_pose then run.tell(told_pose) end
    told_pose = nil
    run.acknowledge(acknowledged)
    run.command(COMMANDS[dropped and "stop" or order.mode])
    host.show()
    return run.work()
  end

  function self.obey(latest)
    local mode = order.mode
    order = latest
    acknowledged = math.max(acknowledged, order.received)
    if order.attempt ~= attempt then
      outcome, told_pose, self.stages.failure = nil, order.pose, nil
      if not self.working then attempt = order.attempt end
    end
    if run and self.working and order.mode ~= mode then run.command(COMMANDS[order.mode]) end
  end

  function self.drop()
    dropped = true
    if run and self.working then run.command("cancel") end
  end

  function self.is_due()
    return not outcome and order.mode ~= "pause"
  end

  function self.work()
    self.working = true
    local finished, result = pcall(work)
    self.working = false
    if not finished and result == "Terminated" then error(result, 0) end
    -- An order that came during the work may have been too late for it, so it gets its own try.
    if attempt == order.attempt then
      outcome = type(result) == "table" and result or { kind = "failed", reason = result }
    end
    attempt = order.attempt
    host.changed()
  end

  -- Its work was cut off. It goes on from the journal, as after a reboot.
  function self.abandon()
    if run then run.close() end
    run, self.working = nil, false
  end

  function self.repeat_storage() told_storage = nil end

  function self.is_done() return outcome ~= nil and outcome.kind == "done" end

  function self.close()
    if run then run.forget() end
    fs.delete(folder .. "/" .. self.id)
  end

  -- Adds this leg's state to a report. Gives the steps as text, and the number of the last.
  function self.describe(report)
    local lines, size, last = {}, 0, acknowledged
    local status = run and run.status() or { step = 0 }
    for _, step in ipairs(run and run.reports(acknowledged, STEPS_PER_REPORT) or {}) do
      -- A cut can leave a step's report in the journal without the line that says it is done.
      if size > STEP_BYTES or step.step > status.step then break end
      lines[#lines + 1] = wire.step(step)
      size, last = size + #lines[#lines], step.step
    end
    report.leg, report.attempt, report.state = self.id, attempt, "running"
    report.pose = status.pose
    if order.granted then
      report.on_route, report.acknowledged = status.is_on_route or nil, acknowledged
      if status.is_on_route then order.leave = nil end -- as the bridge will take it back
    end
    if status.need then describe_need(report, status.need) end
    if status.stored and not (told_storage and are_equal(status.stored, told_storage)) then
      told_storage = status.stored
      report.storage = wire.items(told_storage, STORAGE_BYTES, materials)
    end
    if run then
      local origin, spoil = run.findings()
      report.origin, report.dropped = origin, next(spoil) and wire.items(spoil, LIST_BYTES)
    end
    local more = last < status.step
    -- The bridge hears of an end only with the last step, so it never closes a leg too soon.
    if outcome and not more then
      report.state, report.pose = outcome.kind, outcome.pose
      report.cell, report.cause = cell_of(outcome.cell), outcome.cause
      report.reason, report.block = wire.text(outcome.reason), wire.text(outcome.block)
    end
    return table.concat(lines), last, more
  end

  -- Also when it is no news: a reboot can make the runtime repeat a step that the bridge has.
  function self.acknowledge(step)
    acknowledged = math.max(acknowledged, step)
    if run then run.acknowledge(acknowledged) end
  end

  function self.caption(text)
    if run then run.caption(text) end
  end

  function self.summary()
    return outcome and outcome.kind ~= "done" and outcome.reason
      or order.mode == "pause" and "Paused."
      or "Working."
  end

  return self
end

return leg
