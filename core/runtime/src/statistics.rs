//! Statistics of buffers and groups.

use plantroom_model::app::Statistic;

/// 0 where there are no values. May reorder `values`.
pub fn compute(statistic: Statistic, values: &mut [f64]) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    if statistic.needs_order() {
        values.sort_unstable_by(f64::total_cmp);
    }
    match statistic {
        Statistic::Sum => values.iter().sum(),
        Statistic::Min => values.iter().copied().min_by(f64::total_cmp).unwrap_or_default(),
        Statistic::Max => values.iter().copied().max_by(f64::total_cmp).unwrap_or_default(),
        Statistic::Mean => mean(values),
        Statistic::Deviation => sample_deviation(values),
        Statistic::Median => median(values),
        Statistic::FirstQuartile => first_quartile(values),
        Statistic::ThirdQuartile => third_quartile(values),
        Statistic::InterquartileMean => interquartile_mean(values),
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
