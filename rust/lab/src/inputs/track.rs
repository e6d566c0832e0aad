//! Where one node is at each time.

/// x, y and height, in metres.
pub type Place = [f64; 3];

/// Places at times that never fall. A node goes straight from one to the next, and rests before
/// the first and after the last. Two places at one time are a jump.
#[derive(Debug)]
pub struct Track {
    points: Vec<(f64, Place)>,
    /// The node is away between the two times of each, which may be infinite. They are in order.
    pub absences: Vec<(f64, f64)>,
}

impl Track {
    pub fn starting(time: f64, place: Place) -> Self {
        Self::through(vec![(time, place)])
    }

    /// There must be a point.
    pub fn through(points: Vec<(f64, Place)>) -> Self {
        Self {
            points,
            absences: Vec::new(),
        }
    }

    pub fn push(&mut self, time: f64, place: Place) {
        self.points.push((time, place));
    }

    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.points.iter().map(|(_, place)| *place)
    }

    /// The first time and the last.
    pub fn span(&self) -> (f64, f64) {
        (self.points[0].0, self.points[self.points.len() - 1].0)
    }

    pub fn is_present(&self, time: f64) -> bool {
        !self
            .absences
            .iter()
            .any(|&(from, until)| from < time && time < until)
    }

    fn count_until(&self, time: f64) -> usize {
        self.points.partition_point(|(at, _)| *at <= time)
    }

    pub fn at(&self, time: f64) -> Place {
        let passed = self.count_until(time);
        let (since, from) = self.points[passed.saturating_sub(1)];
        match self.points.get(passed) {
            Some((until, to)) if passed > 0 => {
                let share = (time - since) / (until - since);
                [0, 1, 2].map(|axis| from[axis] + share * (to[axis] - from[axis]))
            }
            _ => from,
        }
    }

    /// Ends whatever movement is under way, and returns where the node then stands.
    pub fn halt(&mut self, time: f64) -> Place {
        let place = self.at(time);
        self.points.truncate(self.count_until(time));
        self.push(time, place);
        place
    }

    /// Changes the height at once. Movement that is under way goes on.
    pub fn lift(&mut self, time: f64, height: f64) {
        let ahead = self.points[self.count_until(time)..].to_vec();
        let here = self.halt(time);
        for (time, [x, y, _]) in std::iter::once((time, here)).chain(ahead) {
            self.push(time, [x, y, height]);
        }
    }

    /// The absences from `offset` on, in whole microseconds since then. No two touch.
    pub fn absences_since(&self, offset: f64, longest: f64) -> Vec<(u64, u64)> {
        let micros = |time: f64| ((time - offset).clamp(0.0, longest) * 1e6).round() as u64;
        let mut absences: Vec<(u64, u64)> = Vec::new();
        for &(from, until) in &self.absences {
            let (from, until) = (micros(from), micros(until));
            match absences.last_mut() {
                Some((_, end)) if *end == from => *end = until,
                _ if from < until => absences.push((from, until)),
                _ => {}
            }
        }
        absences
    }

    /// The track from `offset` on, in whole microseconds since then, which strictly rise.
    pub fn since(&self, offset: f64, longest: f64) -> Vec<(u64, Place)> {
        let mut points = vec![(0, self.at(offset))];
        let end = offset + longest;
        let inside = &self.points[self.count_until(offset)..self.count_until(end)];
        let cut = (self.count_until(end) < self.points.len()).then(|| (end, self.at(end)));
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
