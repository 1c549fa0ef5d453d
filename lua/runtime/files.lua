-- Files, always as bytes. Before CC:Tweaked 1.109 a text handle drops the last newline that it
-- reads, and hides a full disk when it writes.
local files = {}

-- `mode` is "r" or "w". Gives nil and the reason if it fails.
function files.open(path, mode)
  local ok, file, reason = pcall(fs.open, path, mode .. "b")
  if ok and file then return file end
  if ok and tostring(reason):find("space") then return nil, reason end
  return fs.open(path, mode)
end

function files.read(path)
  local file = fs.exists(path) and files.open(path, "r")
  if not file then return nil end
  local text = file.readAll() or ""
  file.close()
  return text
end

-- Throws the game's reason if it fails.
function files.write(path, text)
  local file, reason = files.open(path, "w")
  if not file then error(reason, 0) end
  local ok, failure = pcall(file.write, text)
  file.close()
  if not ok then error(failure, 0) end
end

return files
