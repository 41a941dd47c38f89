local zones = {}
for n = 1, 100 do
  zones[n] = { setpoint = 18.0 + n % 5, room = 0.0, valve = 0.0, integral = 0.0 }
end

local outdoor, result = 0.0, 0.0
for _ = 1, tonumber(arg[1]) do
  outdoor = outdoor + 0.001
  if outdoor > 25 then outdoor = -15.0 end
  local total = 0.0
  for n = 1, #zones do
    local zone = zones[n]
    local error = zone.setpoint - zone.room
    local sum = 8 * error + zone.integral
    if sum > 100 then
      zone.valve = 100.0
    elseif sum < 0 then
      zone.valve = 0.0
    else
      zone.integral = zone.integral + error * 0.02
      zone.valve = sum
    end
    zone.room = zone.room + (zone.valve * 0.4 - (zone.room - outdoor)) * 0.001
    total = total + zone.room
  end
  result = result + total
end
print(string.format("%.17g", result))
