local rooms = {}
for n = 1, 20 do
  rooms[n] = { low = 18.0 + n % 5, high = 19.0 + n % 5, air = 0.0, heater = false, frost = false }
end

local outdoor, result = 0.0, 0.0
for _ = 1, 10 * tonumber(arg[1]) do
  outdoor = outdoor + 0.0001
  if outdoor > 25 then outdoor = -15.0 end
  for n = 1, #rooms do
    local room = rooms[n]
    if room.air > room.high then
      room.heater = false
    elseif room.air < room.low then
      room.heater = true
    end
    room.frost = room.air < 5 and outdoor < 0
    local flow = outdoor - room.air
    if room.heater or room.frost then flow = flow + 40 end
    room.air = room.air + flow * 0.0001
    result = result + room.air
  end
end
print(string.format("%.17g", result))
