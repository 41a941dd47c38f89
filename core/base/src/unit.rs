//! Units of measurement as people write them, so that two spellings of one unit are not taken for two units.

/// A line for each unit: its symbol, and then its other spellings as [`fold`] leaves them.
const UNITS: &str = "\
°C c oc degc degreec degreesc celsius degcelsius degreecelsius degreescelsius gradc grc centigrade ℃
°F f of degf degreef degreesf fahrenheit degreefahrenheit degreesfahrenheit ℉
K °k degk kelvin degreeskelvin
% percent pct %rh %rf %hr rh
‰ permille
ppm
ppb
mW
W watt watts
kW kilowatt kilowatts
MW megawatt megawatts
hp
Btu/h btuh
kBtu/h mbh
VA
kVA
var
kvar
Wh watthour watthours
kWh kilowatthour kilowatthours
MWh megawatthour megawatthours
GWh
varh
kvarh
J joule joules
kJ
MJ
GJ
Gcal
Btu
mV millivolt millivolts
V volt volts vac vdc
kV
mA milliamp milliamps
A amp amps ampere amperes
kA
Ω ohm ohms
kΩ kohm kohms
Hz hertz
kHz
rpm 1/min r/min u/min min-1 rev/min
Pa pascal pascals
mbar hpa millibar
kPa
MPa
bar bars barg bar(g)
psi psig
inH2O inwc inwg
mmH2O mmwc mmws
mH2O mwc mws
l ltr litre litres liter liters dm3
m³ m3 cbm
gal gallon gallons
ft³ ft3 cuft
l/s lps dm3/s
l/min lpm l/m
l/h lph
m³/s m3/s
m³/min m3/min
m³/h m3/h m3h cmh cbm/h
cfm ft3/min
gpm gal/min
kg/s
kg/h
g/kg
g
kg
mm
cm
m metre metres meter meters
in inch inches
ft feet
m/s
km/h kph
mph
fpm ft/min
ms msec
s sec secs second seconds
min mins minute minutes
h hr hrs hour hours
d day days
lx lux
klx klux
W/m² w/m2";

/// The usual symbol for a spelling, like `°C` for `degC`. None for a unit that is not known.
pub fn symbol(written: &str) -> Option<&'static str> {
    let written = written.trim();
    let folded = fold(written);
    let mut found = None;
    for line in UNITS.lines() {
        let mut spellings = line.split(' ');
        let symbol = spellings.next()?;
        // Only their case tells `mW` from `MW`. Where it is lost, the later line wins.
        if symbol == written {
            return Some(symbol);
        }
        if symbol.to_lowercase() == folded || spellings.any(|spelling| spelling == folded) {
            found = Some(symbol);
        }
    }
    found
}

/// Whether the two are surely different units. One that is not known may be a spelling of any other.
pub fn differ(one: &str, other: &str) -> bool {
    if one == other || one.is_empty() || other.is_empty() {
        return false;
    }
    match (symbol(one), symbol(other)) {
        (Some(one), Some(other)) => one != other,
        _ => false,
    }
}

/// In lower case, without spaces and punctuation, and with one sign for those that look alike.
fn fold(written: &str) -> String {
    let mut folded = String::new();
    for character in written.to_lowercase().chars() {
        match character {
            ' ' | '\u{a0}' | '.' | '_' | '·' | '*' | '^' | '[' | ']' => {}
            'º' | '˚' => folded.push('°'),
            '²' => folded.push('2'),
            '³' => folded.push('3'),
            other => folded.push(other),
        }
    }
    folded.replace("/hr", "/h").replace("/sec", "/s")
}
