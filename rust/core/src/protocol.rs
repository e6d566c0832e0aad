//! The trait that every routing protocol implements.

use serde::Serialize;

use crate::parameter::ParameterError;
use crate::{Actions, Address, Input, Neighbour, Parameters, Rng, Time, TraceSpec, Tuning};

/// One node's routing protocol.
pub trait Protocol: Sized {
    /// Its name: "ira" gives the TypeId `ns3::ira::RoutingProtocol`.
    const NAME: &'static str;
    /// What it wants from the host.
    const NEEDS: Needs;
    /// Its own trace sources.
    const TRACES: &'static [TraceSpec] = &[];

    /// Its parameters, declared with [`parameters!`](crate::parameters).
    type Config: Parameters;

    /// Checks what single ranges cannot: that the parameters fit together. The error names them.
    fn check(_config: &Self::Config) -> Result<(), String> {
        Ok(())
    }

    /// What the user should know of `config`, such as a setting that cannot take effect.
    fn warnings(_config: &Self::Config) -> Vec<String> {
        Vec::new()
    }

    /// The setting that means here what one of ns-3's AODV means there, if the protocol has it
    /// under another name. Scripts that were written for AODV may set those.
    fn translate(_aodv_name: &str, _value: &str) -> Option<(&'static str, String)> {
        None
    }

    /// The shared improvements, if `config` asks for `Profile=Tuned`. The router applies them.
    fn tuning(_config: &Self::Config) -> Option<&Tuning> {
        None
    }

    /// A node with no interfaces yet.
    fn new(config: Self::Config, rng: Rng) -> Self;

    /// Handles one input, and returns when it next wants [`Input::Deadline`]. A deadline that is
    /// too early is harmless. The one returned for `Input::Deadline` must be later than `now`.
    fn step(&mut self, now: Time, input: Input<'_>, out: &mut Actions) -> Option<Time>;

    /// Carries out an operator's command and returns the answer. An attribute that is set while
    /// the simulation runs comes here too, under its name: see [`changed`]. [`Input::Deadline`]
    /// follows at once.
    fn command(
        &mut self,
        _now: Time,
        _name: &str,
        _argument: &str,
        _out: &mut Actions,
    ) -> Result<String, CommandError> {
        Err(CommandError::Unknown)
    }

    /// How many data packets it holds undecided.
    fn held_packets(&self) -> usize;

    /// The routes that data would take now.
    fn routes(&self, now: Time) -> Vec<Route>;

    /// Where a packet for `destination` would go now. The host asks for each packet that the node
    /// sends, so a protocol with a large table looks it up directly.
    fn next_hop(&self, now: Time, destination: Address) -> Option<Neighbour> {
        let mut routes = self.routes(now).into_iter();
        (routes.find(|route| route.destination == destination)).map(|route| route.next_hop)
    }

    /// The rest of its state, for people and scripts.
    fn snapshot(&self, now: Time) -> serde_json::Value;
}

/// For [`Protocol::command`]: `config` with one parameter set, unless that is among the `fixed`.
pub fn changed<P: Protocol>(
    config: &P::Config,
    fixed: &[&str],
    name: &str,
    value: &str,
) -> Result<P::Config, CommandError> {
    let mut config = config.clone();
    match config.set(name, value) {
        Err(ParameterError::Unknown(_)) => Err(CommandError::Unknown),
        _ if fixed.contains(&name) => Err(CommandError::Unknown),
        Err(invalid) => Err(CommandError::Refused(invalid.to_string())),
        Ok(()) => (P::check(&config).map(|()| config)).map_err(CommandError::Refused),
    }
}

/// What a protocol wants from its host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Needs {
    /// The UDP port of its control messages.
    pub udp_port: Option<u16>,
    /// Whether it puts a header between IP and transport, as IP protocol 48. The header starts
    /// with the four bytes of RFC 4728, 6.1: the next protocol (59 for none), a byte of flags, and
    /// the number of header bytes that follow these four. The host reads nothing else in it.
    pub routing_header: bool,
    /// Whether it wants [`Input::Overheard`].
    pub overhearing: bool,
    /// Whether it wants the state of its node: [`Input::Battery`] and [`Input::QueueDrops`].
    pub battery: bool,
}

impl Needs {
    /// Nothing at all.
    pub const NONE: Self = Self {
        udp_port: None,
        routing_header: false,
        overhearing: false,
        battery: false,
    };

    /// Only a UDP port.
    pub const fn udp(port: u16) -> Self {
        Self {
            udp_port: Some(port),
            ..Self::NONE
        }
    }
}

/// One line of a routing table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Route {
    /// Where it leads.
    pub destination: Address,
    /// Where it starts.
    pub next_hop: Neighbour,
    /// Its length in the protocol's own measure, such as hops.
    pub cost: u32,
    /// Which of the protocol's tables holds it, such as "reactive".
    pub kind: &'static str,
}

/// Why a command was not carried out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CommandError {
    /// The protocol has no command of that name.
    #[error("it is not a command, nor an attribute that can change while the simulation runs")]
    Unknown,
    /// The argument is wrong, for the reason given.
    #[error("{0}")]
    Refused(String),
}
