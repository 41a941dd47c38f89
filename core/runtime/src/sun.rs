//! Sunrise and sunset, from the low-precision solar position of the Astronomical Almanac.

use std::f64::consts::PI;

use jiff::tz::TimeZone;
use plantroom_base::time::WallTime;
use plantroom_model::app::{Location, SunEvent};

/// Seconds after local midnight on the day of `now`. With no night they are 0 and 86,400, and with
/// no day both are at noon.
pub fn time_of(event: SunEvent, place: Location, now: WallTime, zone: &TimeZone) -> f64 {
    let date = now.local(zone).date();
    let days = plantroom_base::time::local_seconds(date.at(0, 0, 0, 0)) as f64 / 86_400.0
        - place.longitude / 360.0;
    let radians = PI / 180.0;
    let (mean_longitude, anomaly) =
        (280.460 + 0.985_647_4 * days, (357.528 + 0.985_600_3 * days) * radians);
    let centre = 1.915 * libm::sin(anomaly) + 0.020 * libm::sin(2.0 * anomaly);
    let longitude = (mean_longitude + centre) * radians;
    let declination = libm::asin(libm::sin(23.439 * radians) * libm::sin(longitude));
    let equation_of_time =
        2.466 * libm::sin(2.0 * longitude) - 0.053 * libm::sin(4.0 * longitude) - centre;

    let midday = WallTime::of(date.at(12, 0, 0, 0), zone).unwrap_or(now);
    let offset = f64::from(zone.to_offset(midday.timestamp()).seconds());
    // The sun turns a degree in 240 s. It shows when its centre is 0.833° below the horizon.
    let noon =
        (43_200.0 - 240.0 * (place.longitude + equation_of_time) + offset).rem_euclid(86_400.0);
    let latitude = place.latitude * radians;
    let cosine = (libm::sin(-0.833 * radians) - libm::sin(latitude) * libm::sin(declination))
        / (libm::cos(latitude) * libm::cos(declination));
    let half_day = if cosine <= -1.0 {
        86_400.0
    } else {
        240.0 * libm::acos(cosine.clamp(-1.0, 1.0)) / radians
    };
    libm::round(if event == SunEvent::Rise { noon - half_day } else { noon + half_day })
        .clamp(0.0, 86_400.0)
}
