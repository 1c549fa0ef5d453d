-- The turtlegp client. The connection runs beside the worker, because a turtle call throws away
-- every event that comes while it waits.

local FOLDER = "/turtlegp"
local LEGS, NOTE = FOLDER .. "/legs", FOLDER .. "/note"

local function read(name)
  local file = fs.open(FOLDER .. "/" .. name, "rb")
  if not file then error(name .. " is missing. Run the install line again.", 0) end
  local text = file.readAll()
  file.close()
  return text
end

local function module(name, ...)
  return assert(load(read(name .. ".lua"), "@" .. name .. ".lua", "t", _ENV))(...)
end

local runtime = module("runtime")
local wire = module("wire")
local stock = module("stock", runtime, wire, FOLDER)
local legs = module("leg", runtime, module("stages", runtime.files), wire)
local watchdog = module("watchdog", runtime.events)
local settings = textutils.unserialiseJSON(read("settings.json"))
if not settings then error("The settings are damaged. Run the install line again.", 0) end
local diary = module("diary", runtime.files)
local stance = module("stance", runtime, diary, FOLDER .. "/stance")
local perform = module("chores", runtime, stance, diary, settings, FOLDER)

local link, leg, order, in_flight
local requests = {} -- checks and moves, for when no leg is at work
local chore, answer = nil, {} -- the one to do, and the answer to the last
local note = runtime.files.read(NOTE) -- how the last job ended
local has_news, has_stalled = true, false
local caption = "Connecting to " .. settings.address

local function show()
  if leg and leg.working then
    leg.caption(caption)
  else
    local summary = leg and leg.summary() or note or "Waiting for a job."
    runtime.screen.show({ "turtlegp", summary, "", caption })
  end
end

local function keep_note(text)
  if text == note then return end
  note = text
  if not (text and pcall(runtime.files.write, NOTE, text)) then fs.delete(NOTE) end
end

-- Whatever happens while a question is out goes into the next report, which makes the batches.
local function ask_next()
  if not link.may_ask() then return end
  local stage, offset
  if leg and leg.id == order.leg then stage, offset = leg.stages.wanted() end
  if stage then
    link.ask({ type = "fetch", leg = leg.id, stage = stage, offset = offset })
  elseif has_news then
    local report, steps, last = stock.aboard({ type = "report" }), nil, nil
    has_news = false
    if leg then steps, last, has_news = leg.describe(report) end
    in_flight = leg and { leg = leg, last = last }
    link.ask(report, steps)
  end
end

local function changed()
  has_news = true
  ask_next()
end

local function receive(message, body)
  if message.type == "ack" then
    if in_flight and in_flight.leg == leg then leg.acknowledge(in_flight.last) end
    in_flight = nil
  elseif message.type == "chunk" then
    if leg and leg.id == message.leg then leg.stages.accept(message, body) end
  elseif message.type == "grant" then
    if order and order.leg == message.leg then order.granted = message.steps end
  elseif message.type == "move" and order and order.leg then
    link.send(stock.move(message.call, "The turtle has a job"))
  elseif message.type == "check" or message.type == "move" then
    requests[#requests + 1] = message
  elseif message.type == "chore" then
    chore = message
  elseif message.type == "order" and (message.leg or ""):match("^%w*$") then
    order, has_news = message, true
    if order.leg or order.note then keep_note(wire.text(order.note)) end
    if leg and leg.id == order.leg then
      leg.obey(order)
    elseif leg then
      leg.drop()
    end
    show()
  end
  ask_next()
end

local function announce(text)
  caption, in_flight, requests, chore = text, nil, {}, nil
  if leg then leg.repeat_storage() end
  show()
end

local function work()
  if has_stalled then turtle.detect() end -- so that any call of the last worker is over
  if not stock.recover() then keep_note("I was cut off in a turn. See that I face the site.") end
  stance.recover()
  while true do
    if leg and leg.id ~= order.leg then
      if not (note or order.leg) and leg.is_done() then keep_note("My last job is done.") end
      leg.close()
      leg = nil
      show()
    elseif not leg and order and order.leg then
      local host = { changed = changed, show = show, is_connected = link.is_connected }
      leg = legs.open(LEGS, order, host)
      show()
      changed()
    elseif leg and leg.is_due() then
      leg.work()
      show()
    elseif requests[1] then
      local request = table.remove(requests, 1)
      link.send(request.type == "move" and stock.move(request.call) or stock.check(request.behind))
    elseif chore then
      local asked = chore -- a new connection repeats it, though it may be done
      if asked.id ~= answer.chore then answer = stock.after_chore(asked.id, perform(asked)) end
      if chore == asked then chore = nil end
      link.send(answer)
    elseif runtime.events.await() == "turtle_inventory" then -- the connection has each event first
      changed()
    end
  end
end

local function keep_working()
  while true do
    watchdog.run(work)
    has_stalled = true
    if leg then leg.abandon() end
  end
end

link = module("connection", wire).new(settings, {
  receive = receive,
  beat = changed,
  announce = announce,
})
show()
local _, reason = pcall(parallel.waitForAny, link.run, keep_working)
link.close()
term.clear()
term.setCursorPos(1, 1)
if reason == "Terminated" then
  print("turtlegp has stopped. It goes on after a reboot.")
else
  printError(reason)
end
