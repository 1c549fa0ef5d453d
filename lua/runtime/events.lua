-- Waiting, yielding and stopping.
local events = { pulse = 0 } -- the pulse goes up whenever a wait of ours ends

local os = os or {}

local BREATH = 5000
-- Any timer will do, because ours is dropped when the event queue is full.
local WAKING = { timer = true, turtle_inventory = true, turtlegp_wake = true, char = true }
local since_breath = 0

-- Call this in any long loop: a computer that does not yield for 7 s is killed. It takes no tick.
function events.breathe()
  since_breath = since_breath + 1
  if since_breath < BREATH then return end
  since_breath = 0
  if os.queueEvent and os.pullEvent then
    os.queueEvent("turtlegp_breath")
    events.await()
  end
end

-- Wait a second, or until the inventory or the orders change. Gives a character that is typed.
function events.nap()
  if not (os.startTimer and os.pullEvent) then
    local sleep = sleep or os.sleep
    if sleep then sleep(1) end
    for _ = 1, sleep and 0 or 20 do
      turtle.detect() -- takes a tick
    end
    return
  end
  local timer = os.startTimer(1)
  local event, character
  repeat
    event, character = events.await()
  until WAKING[event]
  if os.cancelTimer then os.cancelTimer(timer) end
  return event == "char" and character or nil
end

-- Call `busy`, and give a character that is typed meanwhile. A call to a chest would discard it.
function events.listening(busy)
  if not (parallel and parallel.waitForAny and os.pullEventRaw) then return busy() end
  local typed
  parallel.waitForAny(busy, function()
    while true do
      typed = select(2, os.pullEventRaw("char")) or typed
    end
  end)
  return typed
end

-- Wait for any event, such as that of `wake`.
function events.await()
  local event, value = os.pullEvent()
  events.pulse = events.pulse + 1
  return event, value
end

function events.wake() os.queueEvent("turtlegp_wake") end

-- Unwind to run.work, which turns this into its outcome. That may have a `cell`, a `block` and a
-- `cause`.
function events.stop(kind, reason, outcome)
  outcome = outcome or {}
  outcome.kind, outcome.reason = kind, reason
  error(outcome, 0)
end

return events
