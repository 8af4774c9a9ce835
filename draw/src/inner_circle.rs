//! A large circle inside a polygon, which is where its label goes.

/// The centres that are tried form a grid with this many along each side of the polygon's box.
const GRID_POINTS: u32 = 24;
/// A circle counts as larger than another only past this ratio, so that rounding settles no tie.
const MIN_GROWTH: f64 = 1.0 + 1e-9;

/// A circle inside a polygon.
pub struct InnerCircle {
    /// In the polygon's coordinates.
    pub centre: [f64; 2],
    /// The distance from there to the nearest side.
    pub radius: f64,
}

impl InnerCircle {
    /// The largest about a point of the grid. Its radius is zero if the polygon is too thin to hold any.
    pub fn of(vertices: &[[f64; 2]]) -> Self {
        // The middle wins a tie, as it has with the points beside it in a long rectangle.
        let middle = [0, 1].map(|axis| grid_lines(vertices, axis)[GRID_POINTS as usize / 2]);
        let mut best = Self {
            centre: middle,
            radius: depth(middle, vertices),
        };

        let columns = grid_lines(vertices, 0);
        for y in grid_lines(vertices, 1) {
            for &x in &columns {
                let centre = [x, y];
                let radius = depth(centre, vertices);
                if radius > best.radius * MIN_GROWTH {
                    best = Self { centre, radius };
                }
            }
        }
        best
    }
}

fn grid_lines(vertices: &[[f64; 2]], axis: usize) -> Vec<f64> {
    let coordinates = vertices.iter().map(|vertex| vertex[axis]);
    let low = coordinates.clone().fold(f64::INFINITY, f64::min);
    let high = coordinates.fold(f64::NEG_INFINITY, f64::max);

    let step = (high - low) / f64::from(GRID_POINTS);
    (0..GRID_POINTS)
        .map(|line| low + step * f64::from(line))
        .collect()
}

/// The distance from a point to the polygon's boundary; zero if the point is outside.
fn depth([x, y]: [f64; 2], vertices: &[[f64; 2]]) -> f64 {
    let mut is_inside = false;
    let mut distance = f64::INFINITY;

    for (start, end) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
        let [side_x, side_y] = [end[0] - start[0], end[1] - start[1]];
        let [to_x, to_y] = [x - start[0], y - start[1]];

        let share = (to_x * side_x + to_y * side_y) / (side_x * side_x + side_y * side_y);
        let share = share.clamp(0.0, 1.0);
        distance = distance.min((to_x - share * side_x).hypot(to_y - share * side_y));

        // Each side that the ray to the right crosses takes it in or out.
        if (start[1] > y) != (end[1] > y) && to_x < to_y * side_x / side_y {
            is_inside = !is_inside;
        }
    }
    if is_inside { distance } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_circle_of_a_long_rectangle_is_in_its_middle() {
        let circle = InnerCircle::of(&[[0.0, 0.0], [48.0, 0.0], [48.0, 6.0], [0.0, 6.0]]);

        assert_eq!(circle.centre, [24.0, 3.0]);
    }

    #[test]
    fn the_circle_keeps_out_of_a_notch() {
        let hook = [
            [0, 0],
            [6, 0],
            [6, 6],
            [5, 6],
            [5, 1],
            [2, 1],
            [2, 6],
            [0, 6],
        ];
        let circle = InnerCircle::of(&hook.map(|vertex| vertex.map(f64::from)));

        assert_eq!(circle.centre[0], 1.0);
        assert_eq!(circle.radius, 1.0);
    }
}
