-- Messages as text: a line of JSON, then for some a body. See docs/protocol.md.

local wire = { VERSION = 2 }

local MAX_TEXT_LENGTH = 500

-- The game garbles anything but ASCII on its way through JSON.
function wire.text(value)
  if value == nil then return nil end
  return (tostring(value):sub(1, MAX_TEXT_LENGTH):gsub("[^ -~]", "?"))
end

-- Item counts that take at most about `bytes`. Those `preferred` are the last to be left out.
function wire.items(totals, bytes, preferred)
  local items = {}
  for _, names in ipairs { preferred or {}, totals } do
    for name in pairs(names) do
      local text = wire.text(name)
      if totals[name] and not items[text] and bytes > 0 then
        items[text], bytes = totals[name], bytes - #text - 16
      end
    end
  end
  return items
end

function wire.encode(message, body)
  local head = textutils.serialiseJSON(message)
  return body and head .. "\n" .. body or head
end

-- Gives nil for whatever no bridge would send.
function wire.decode(frame)
  local stop = frame:find("\n", 1, true)
  local message = textutils.unserialiseJSON(stop and frame:sub(1, stop - 1) or frame)
  if type(message) ~= "table" or type(message.type) ~= "string" then return nil end
  return message, stop and frame:sub(stop + 1) or ""
end

function wire.step(report)
  local block = report.block and " " .. wire.text(report.block):gsub("|", " ") or ""
  return ("%d %d %d%s\n"):format(report.step, report.ok and 1 or 0, report.tick or 0, block)
end

-- Adler-32. Over one chunk the sums stay exact in a double, so they are reduced only once.
function wire.checksum(data)
  local low, high = 1, 0
  for index = 1, #data do
    low = low + data:byte(index)
    high = high + low
  end
  return high % 65521 * 65536 + low % 65521
end

return wire
