//! Where one node is at each time.

pub type Place = [f64; 2];

/// Places at times that never fall. A node goes straight from one to the next, and rests before
/// the first and after the last. Two places at one time are a jump.
#[derive(Debug)]
pub struct Track(Vec<(f64, Place)>);

impl Track {
    pub fn starting(time: f64, place: Place) -> Self {
        Self(vec![(time, place)])
    }

    pub fn push(&mut self, time: f64, place: Place) {
        self.0.push((time, place));
    }

    fn count_until(&self, time: f64) -> usize {
        self.0.partition_point(|(at, _)| *at <= time)
    }

    pub fn at(&self, time: f64) -> Place {
        let passed = self.count_until(time);
        let (since, from) = self.0[passed.saturating_sub(1)];
        match self.0.get(passed) {
            Some((until, to)) if passed > 0 => {
                let share = (time - since) / (until - since);
                [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
            }
            _ => from,
        }
    }

    /// Ends whatever movement is under way, and returns where the node then stands.
    pub fn halt(&mut self, time: f64) -> Place {
        let place = self.at(time);
        self.0.truncate(self.count_until(time));
        self.push(time, place);
        place
    }

    /// The track from `offset` on, in whole microseconds since then, which strictly rise.
    pub fn since(&self, offset: f64, longest: f64) -> Vec<(u64, Place)> {
        let mut points = vec![(0, self.at(offset))];
        let end = offset + longest;
        let inside = &self.0[self.count_until(offset)..self.count_until(end)];
        let cut = (self.count_until(end) < self.0.len()).then(|| (end, self.at(end)));
        for &(time, place) in inside.iter().chain(&cut) {
            let micros = ((time - offset) * 1e6).round() as u64;
            let (latest, there) = points[points.len() - 1];
            if micros > latest || place != there {
                points.push((micros.max(latest + 1), place));
            }
        }
        points
    }
}
