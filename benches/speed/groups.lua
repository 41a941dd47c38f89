local floor = math.floor
local order = {}
for n = 1, 20 do
  order[n] = { number = n, run = 0.0, seconds = 0.0, key = 0 }
end

local minute, size, oldest, load, result = {}, 0, 0, 0.0, 0.0
for _ = 1, tonumber(arg[1]) do
  load = load + 0.37
  if load > 1900 then load = 0.0 end
  minute[(oldest + size) % 60 + 1] = load
  if size < 60 then size = size + 1 else oldest = (oldest + 1) % 60 end
  local sum, peak = 0.0, 0.0
  for n = oldest, oldest + size - 1 do
    local value = minute[n % 60 + 1]
    sum = sum + value
    if value > peak then peak = value end
  end
  local needed = sum / size / 100

  -- The last tick's order is nearly right, which makes this faster than table.sort.
  for n = 1, 20 do
    local pump, place = order[n], n
    pump.key = floor(pump.seconds / 600) * 100 + pump.number
    while place > 1 and order[place - 1].key > pump.key do
      order[place] = order[place - 1]
      place = place - 1
    end
    order[place] = pump
  end

  local running, longest = 0.0, 0.0
  for n = 1, 20 do
    local pump = order[n]
    pump.run = n <= needed and 1.0 or 0.0
    pump.seconds = pump.seconds + pump.run
    running = running + pump.run
    if pump.seconds > longest then longest = pump.seconds end
  end
  result = result + running + longest + peak
end
print(string.format("%.17g", result))
