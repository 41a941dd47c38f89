//! Statistics of buffers and groups.

use plantroom_base::number::{larger, smaller};
use plantroom_model::app::Statistic;

/// 0 where there are no values. `scratch` is room for those statistics that need all the values at hand.
#[inline]
pub fn compute(
    statistic: Statistic,
    values: impl Iterator<Item = f64> + Clone,
    scratch: &mut Vec<f64>,
) -> f64 {
    match statistic {
        Statistic::Sum | Statistic::Mean => {
            // From -0, which changes no number that is added to it.
            let (sum, count) =
                values.fold((-0.0, 0), |(sum, count), value| (sum + value, count + 1));
            match count {
                0 => 0.0,
                _ if statistic == Statistic::Mean => sum / f64::from(count),
                _ => sum,
            }
        }
        // These two tell -0 from 0 more slowly, and need to only where the answer is one of them.
        Statistic::Min => match values.clone().reduce(smaller) {
            Some(least) if least != 0.0 => least,
            _ => values.min_by(f64::total_cmp).unwrap_or_default(),
        },
        Statistic::Max => match values.clone().reduce(larger) {
            Some(greatest) if greatest != 0.0 => greatest,
            _ => values.max_by(f64::total_cmp).unwrap_or_default(),
        },
        _ => {
            scratch.clear();
            scratch.extend(values);
            of_spread(statistic, scratch)
        }
    }
}

fn of_spread(statistic: Statistic, values: &mut [f64]) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    if statistic.needs_order() {
        values.sort_unstable_by(f64::total_cmp);
    }
    match statistic {
        Statistic::Median => median(values),
        Statistic::FirstQuartile => first_quartile(values),
        Statistic::ThirdQuartile => third_quartile(values),
        Statistic::InterquartileMean => interquartile_mean(values),
        _ => sample_deviation(values),
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn sample_deviation(values: &[f64]) -> f64 {
    if values.len() == 1 {
        return 0.0;
    }
    let mean = mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
    (squares / (values.len() - 1) as f64).sqrt()
}

fn median(sorted: &[f64]) -> f64 {
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}

/// The median of the lower half. With an odd count, the middle value belongs to both halves.
fn first_quartile(sorted: &[f64]) -> f64 {
    median(&sorted[..sorted.len().div_ceil(2)])
}

fn third_quartile(sorted: &[f64]) -> f64 {
    median(&sorted[sorted.len() / 2..])
}

/// The mean of the values from the first quartile to the third, both included.
fn interquartile_mean(sorted: &[f64]) -> f64 {
    let low = first_quartile(sorted);
    let high = third_quartile(sorted);
    let up_to_high = &sorted[..sorted.partition_point(|&value| value <= high)];
    mean(&up_to_high[up_to_high.partition_point(|&value| value < low)..])
}
