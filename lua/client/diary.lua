-- A short file of entries that a cut cannot spoil: each is appended, and counts once it is whole.

local files = ...

local diary = {}

function diary.add(path, entry)
  local file, reason = files.open(path, "a")
  if not file then error(reason, 0) end
  local ok, failure = pcall(file.write, "\n" .. entry .. ";")
  file.close()
  if not ok then error(failure, 0) end
end

function diary.entries(path)
  local entries = {}
  for entry in (files.read(path) or ""):gmatch("\n([^\n;]*);") do
    entries[#entries + 1] = entry
  end
  return entries
end

return diary
