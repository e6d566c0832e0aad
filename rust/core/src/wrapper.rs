//! A protocol that is another one with something changed.

use crate::links::LinkTable;
use crate::{
    Actions, Address, CommandError, Input, Needs, Neighbour, Parameters, Prefix, Protocol, Rng,
    Route, Time, TraceKind, TraceSpec, Tuning,
};

/// What differs from a base protocol. [`Wrapped`] makes a [`Protocol`] of it.
pub trait Wrapper: Sized + 'static {
    /// See [`Protocol::NAME`].
    const NAME: &'static str;
    /// What it wants from the host, with all that the base wants.
    const NEEDS: Needs = <Self::Base as Protocol>::NEEDS;
    /// Its trace sources beside those of the base.
    const TRACES: &'static [TraceSpec] = &[];

    /// The protocol that does the rest.
    type Base: Protocol;
    /// Its parameters, which include the base's.
    type Config: Parameters;

    /// The base's part of the parameters.
    fn base_config(config: &Self::Config) -> &<Self::Base as Protocol>::Config;

    /// See [`Protocol::check`]. The base checks its own part.
    fn check(_config: &Self::Config) -> Result<(), String> {
        Ok(())
    }

    /// See [`Protocol::needs`]. A wrapper that states needs of its own must state the base's too.
    fn needs(config: &Self::Config) -> Needs {
        match Self::NEEDS == Self::Base::NEEDS {
            true => Self::Base::needs(Self::base_config(config)),
            false => Self::NEEDS,
        }
    }

    /// Its state, for a node whose `base` is new.
    fn new(config: &Self::Config, base: &mut Self::Base, rng: Rng) -> Self;

    /// Handles one input in place of the base. It returns the earlier of its own deadline and the
    /// base's. To learn the base's without handing over the input, give it [`Input::Deadline`].
    fn step(
        &mut self,
        base: &mut Self::Base,
        now: Time,
        input: Input<'_>,
        out: &mut Actions,
    ) -> Option<Time> {
        base.step(now, input, out)
    }

    /// See [`Protocol::command`].
    fn command(
        &mut self,
        base: &mut Self::Base,
        now: Time,
        name: &str,
        argument: &str,
        out: &mut Actions,
    ) -> Result<String, CommandError> {
        base.command(now, name, argument, out)
    }

    /// How many data packets it holds beside those that the base holds.
    fn held_packets(&self) -> usize {
        0
    }
}

/// The base protocol of `W`, under `W`.
#[derive(Debug)]
pub struct Wrapped<W: Wrapper> {
    /// What is changed.
    pub wrapper: W,
    /// What is not.
    pub base: W::Base,
}

/// A constant cannot be an array whose length depends on a type.
const MAX_TRACES: usize = 32;

impl<W: Wrapper> Wrapped<W> {
    const TRACE_COUNT: usize = W::Base::TRACES.len() + W::TRACES.len();
    const PADDED_TRACES: &'static [TraceSpec; MAX_TRACES] = &{
        assert!(Self::TRACE_COUNT <= MAX_TRACES, "more than 32 traces");
        let padding = TraceSpec {
            name: "",
            kind: TraceKind::Change,
            meaning: "",
        };
        let mut all = [padding; MAX_TRACES];
        let (of_base, rest) = all.split_at_mut(W::Base::TRACES.len());
        of_base.copy_from_slice(W::Base::TRACES);
        (rest.split_at_mut(W::TRACES.len()).0).copy_from_slice(W::TRACES);
        all
    };
}

impl<W: Wrapper> Protocol for Wrapped<W> {
    const NAME: &'static str = W::NAME;
    const NEEDS: Needs = W::NEEDS;
    const TRACES: &'static [TraceSpec] = Self::PADDED_TRACES.split_at(Self::TRACE_COUNT).0;

    type Config = W::Config;

    fn check(config: &W::Config) -> Result<(), String> {
        W::Base::check(W::base_config(config)).and_then(|()| W::check(config))
    }

    fn needs(config: &W::Config) -> Needs {
        W::needs(config)
    }

    fn warnings(config: &W::Config) -> Vec<String> {
        W::Base::warnings(W::base_config(config))
    }

    fn translate(aodv_name: &str, value: &str) -> Option<(&'static str, String)> {
        W::Base::translate(aodv_name, value)
    }

    fn tuning(config: &W::Config) -> Option<&Tuning> {
        W::Base::tuning(W::base_config(config))
    }

    fn link_table(&mut self) -> Option<&mut LinkTable> {
        self.base.link_table()
    }

    fn new(config: W::Config, mut rng: Rng) -> Self {
        // The base draws what it would draw alone, so only the change makes two runs differ.
        let mut base = W::Base::new(W::base_config(&config).clone(), rng.clone());
        let wrapper = W::new(&config, &mut base, rng.fork().fork());
        Self { wrapper, base }
    }

    fn step(&mut self, now: Time, input: Input<'_>, out: &mut Actions) -> Option<Time> {
        self.wrapper.step(&mut self.base, now, input, out)
    }

    fn command(
        &mut self,
        now: Time,
        name: &str,
        argument: &str,
        out: &mut Actions,
    ) -> Result<String, CommandError> {
        (self.wrapper).command(&mut self.base, now, name, argument, out)
    }

    fn held_packets(&self) -> usize {
        self.base.held_packets() + self.wrapper.held_packets()
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        self.base.routes(now)
    }

    fn network_routes(&self, now: Time) -> Vec<Route<Prefix>> {
        self.base.network_routes(now)
    }

    fn next_hop(&self, now: Time, destination: Address) -> Option<Neighbour> {
        self.base.next_hop(now, destination)
    }

    fn snapshot(&self, now: Time) -> serde_json::Value {
        self.base.snapshot(now)
    }
}
