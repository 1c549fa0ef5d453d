-- The socket: connects with back-off, and waits for nothing but events, or it would miss some.

local wire = ...

local FIRST_DELAY, LONGEST_DELAY = 1, 30 -- seconds between attempts
local HEARTBEAT_SECONDS = 15
local CONNECT_SECONDS = 35 -- before CC:Tweaked 1.105, a silent peer is waited for for ever
local SILENCE_MILLISECONDS = 60000 -- without an answer, the socket is taken for dead

local NOT_PERMITTED = [[
Domain not permitted. In the file
computercraft-server.toml (in the
world's serverconfig, or else in
config), add this above the rule for
"$private":
  [%s]
    host = "%s"
    action = "allow"
Then restart the game or its server.]]

local connection = {}

local function explain(reason, address)
  if reason == "Domain not permitted" then
    local host = address:match("//(%[.-%])") or address:match("//([^:/]+)")
    error(NOT_PERMITTED:format("[http.rules]", host), 0)
  elseif reason:find("disabled") then
    error("Websockets are off. Set websocket_enabled = true in computercraft-server.toml.", 0)
  end
  return ("No bridge at %s (%s). Is turtlegp serve running, on that port?"):format(address, reason)
end

-- The clock decides, since the timer may be lost.
local function pause(seconds)
  local timer, due = os.startTimer(seconds), os.clock() + seconds
  repeat
    local event, source = os.pullEvent()
  until event == "timer" and source == timer or os.clock() >= due
end

-- `host.receive(message, body)` gets what the bridge sends, `host.beat()` is called on
-- connecting and now and then, and `host.announce(text)` tells the player.
function connection.new(settings, host)
  local self = {}
  local address = settings.address:gsub("^http", "ws") .. "/socket?"
  local url, socket, welcomed, asked_at
  local delay, attempts, has_abandoned = FIRST_DELAY, 0, false

  function self.is_connected() return welcomed end

  -- A socket that has closed throws, and its event is then on the way.
  function self.send(message, body)
    if socket then pcall(socket.send, wire.encode(message, body)) end
  end

  -- One question at a time: a burst of answers would overflow the game's event queue.
  function self.may_ask()
    return welcomed and not asked_at
  end

  function self.ask(message, body)
    asked_at = os.epoch("utc")
    self.send(message, body)
  end

  function self.close()
    if socket then pcall(socket.close) end
    socket, welcomed, asked_at = nil, false, nil
  end

  -- Gives a reason if the connection is over.
  local function handle(frame)
    local message, body = wire.decode(frame)
    if not message then
      return settings.address .. " is not a turtlegp bridge. Check the port."
    elseif message.type == "refusal" then
      if message.cause == "token" or message.cause == "version" then error(message.reason, 0) end
      return "The bridge says: " .. tostring(message.reason)
    elseif message.type == "welcome" then
      welcomed, asked_at = true, nil
      host.announce("Connected as turtle " .. message.turtle)
      host.beat()
      return nil
    elseif message.type == "chunk" and wire.checksum(body) ~= message.checksum then
      return "A chunk came damaged."
    elseif message.type == "ack" or message.type == "chunk" then
      asked_at, delay = nil, FIRST_DELAY
    end
    host.receive(message, body)
  end

  -- Events tell sockets apart only by their URL, so each attempt has its own.
  local function next_event()
    local event, source, value = os.pullEvent()
    local is_late = event == "websocket_success" and source ~= url
    if is_late and source:sub(1, #address) == address then pcall(value.close) end
    return source == url and event, value
  end

  -- Gives the socket, or nil and the reason.
  local function connect()
    attempts = attempts + 1
    url = address .. attempts
    local called, started, reason = pcall(http.websocketAsync, url)
    -- Nothing but a reboot frees a socket that is stuck, and a turtle has only four.
    if not called and has_abandoned and tostring(started):find("Too many") then os.reboot() end
    if not called or started == false then return nil, called and reason or started end
    local due = os.clock() + CONNECT_SECONDS
    while os.clock() < due do
      local event, value = next_event()
      if event == "websocket_success" then return value end
      if event == "websocket_failure" then return nil, value end
      if event == "websocket_closed" then return nil, "Could not connect" end
    end
    has_abandoned = true
    return nil, "Timed out"
  end

  local function converse()
    self.ask({
      type = "hello",
      version = wire.VERSION,
      token = settings.token,
      key = settings.key,
      computer = os.getComputerID(),
      label = wire.text(os.getComputerLabel()),
      host = wire.text(_HOST),
    })
    local due = os.clock() + HEARTBEAT_SECONDS
    while true do
      local event, frame = next_event()
      if event == "websocket_message" then
        local reason = handle(frame)
        if reason then return reason end
      elseif event == "websocket_closed" then
        return "The connection was lost."
      elseif os.clock() >= due then
        if asked_at and os.epoch("utc") - asked_at > SILENCE_MILLISECONDS then
          return "The bridge does not answer."
        end
        host.beat()
        due = os.clock() + HEARTBEAT_SECONDS
      end
    end
  end

  function self.run()
    while true do
      local reason
      socket, reason = connect()
      if socket then
        reason = converse()
        self.close()
      else
        reason = explain(tostring(reason), settings.address)
      end
      host.announce(reason)
      -- The random part keeps a fleet from calling all at once when the bridge returns.
      pause(delay * (0.75 + math.random() / 2))
      delay = math.min(2 * delay, LONGEST_DELAY)
    end
  end

  return self
end

return connection
