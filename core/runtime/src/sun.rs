//! Sunrise and sunset, from the low-precision solar position of the Astronomical Almanac.

use std::f64::consts::PI;

use jiff::tz::TimeZone;
use plantroom_base::time::{WallTime, local_seconds};
use plantroom_model::app::{Location, SunEvent};

/// In radians.
const DEGREE: f64 = PI / 180.0;
const SECONDS_PER_DAY: f64 = 86_400.0;
/// The time in which the earth turns a degree.
const SECONDS_PER_DEGREE: f64 = 240.0;
/// The sun shows when its centre is this far above the horizon, which is a little below it.
const HORIZON: f64 = -0.833 * DEGREE;

struct SolarPosition {
    /// In radians north of the equator.
    declination: f64,
    /// How many degrees the real sun is ahead of one that keeps even time.
    equation_of_time: f64,
}

/// Seconds after local midnight on the day of `now`. With no night they are 0 and 86,400, and with
/// no day both are at noon.
pub fn time_of(event: SunEvent, place: Location, now: WallTime, zone: &TimeZone) -> f64 {
    let date = now.local(zone).date();
    let midnight = local_seconds(date.at(0, 0, 0, 0)) as f64;
    let sun = SolarPosition::at(midnight / SECONDS_PER_DAY - place.longitude / 360.0);

    let midday = WallTime::of(date.at(12, 0, 0, 0), zone).unwrap_or(now);
    let offset = f64::from(zone.to_offset(midday.timestamp()).seconds());
    let ahead = SECONDS_PER_DEGREE * (place.longitude + sun.equation_of_time);
    let noon = (SECONDS_PER_DAY / 2.0 - ahead + offset).rem_euclid(SECONDS_PER_DAY);

    let half_day = sun.half_day(place.latitude * DEGREE);
    let time = match event {
        SunEvent::Rise => noon - half_day,
        SunEvent::Set => noon + half_day,
    };
    libm::round(time).clamp(0.0, SECONDS_PER_DAY)
}

impl SolarPosition {
    /// `days` count from noon on the first day of 2000.
    fn at(days: f64) -> Self {
        let mean_longitude = 280.460 + 0.985_647_4 * days;
        let anomaly = (357.528 + 0.985_600_3 * days) * DEGREE;
        let centre = 1.915 * libm::sin(anomaly) + 0.020 * libm::sin(2.0 * anomaly);
        let longitude = (mean_longitude + centre) * DEGREE;
        let tilt = 2.466 * libm::sin(2.0 * longitude) - 0.053 * libm::sin(4.0 * longitude);
        Self {
            declination: libm::asin(libm::sin(23.439 * DEGREE) * libm::sin(longitude)),
            equation_of_time: tilt - centre,
        }
    }

    /// The seconds from noon to sunset, at a latitude in radians.
    fn half_day(&self, latitude: f64) -> f64 {
        let cosine = (libm::sin(HORIZON) - libm::sin(latitude) * libm::sin(self.declination))
            / (libm::cos(latitude) * libm::cos(self.declination));
        if cosine <= -1.0 {
            // The sun does not set. A whole day reaches past both midnights, wherever noon is.
            return SECONDS_PER_DAY;
        }
        SECONDS_PER_DEGREE * libm::acos(cosine.clamp(-1.0, 1.0)) / DEGREE
    }
}
