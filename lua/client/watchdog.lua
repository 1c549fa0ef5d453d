-- A full event queue loses events, so a timer may never fire and a turtle call never return.
--
-- The watchdog makes sure of an event every few seconds, for everything that waits by the clock.
-- The events that filled the queue are what tells it that its own timer is overdue.

local events = ...

local TICK_SECONDS, STALL_SECONDS = 5, 10
local REPLIES = { turtle_response = true, task_complete = true }

local watchdog = {}

-- Run `body`, and return if it has waited too long for the game's reply.
function watchdog.run(body)
  local thread, filter = coroutine.create(body), nil
  local function resume(...)
    local ok, result = coroutine.resume(thread, ...)
    if not ok then error(result, 0) end
    filter = result
  end

  local timer, due = os.startTimer(TICK_SECONDS), os.clock() + TICK_SECONDS
  local pulse, alive_at = events.pulse, os.clock()
  local function handle(name, ...)
    if not filter or filter == name or name == "terminate" then resume(name, ...) end
    local now = os.clock()
    if REPLIES[name] or pulse ~= events.pulse then
      pulse, alive_at = events.pulse, now
    end
    if now >= due or name == "timer" and ... == timer then
      os.cancelTimer(timer)
      timer, due = os.startTimer(TICK_SECONDS), now + TICK_SECONDS
    end
    return now - alive_at < STALL_SECONDS
  end

  resume()
  while handle(os.pullEventRaw()) do
  end
  os.cancelTimer(timer)
end

return watchdog
