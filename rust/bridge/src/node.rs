//! One node's router, behind the calls that the shim makes.

use manet_core::parameter::ParameterError;
use manet_core::{
    Actions, CommandError, Input, Interface, Lost, Machine, Origin, Parameters, Router, Time,
    TxPower, earliest,
};
use manet_gateways::Gateways;

use crate::catalogue::NodeConfig;
use crate::ffi::{Content, Effect, Link, Radio, RouteRow, Setting, Step, Summary};
use crate::guard::guard;
use crate::{catalogue, logger};

type Outcome = Result<Step, String>;

pub struct Node {
    machine: Box<dyn Machine>,
    actions: Actions,
    udp_port: u16,
    /// It runs beside every protocol, and is silent unless some node is a gateway.
    gateways: Router<Gateways>,
    gateway_actions: Actions,
}

pub fn new_node(protocol: &str, settings: &[Setting], seed: u64) -> Result<Box<Node>, String> {
    guard(|| {
        let protocol = catalogue::find(protocol)?;
        let mut own = Vec::new();
        let mut common = NodeConfig::default();
        for Setting { name, value } in settings {
            if !matches!(protocol.check(name, value), Err(ParameterError::Unknown(_))) {
                own.push((name.as_str(), value.as_str()));
            } else if let Err(invalid @ ParameterError::Invalid { .. }) = common.set(name, value) {
                return Err(invalid.to_string());
            }
        }
        Ok(Box::new(Node {
            machine: protocol.build(&own, seed)?,
            actions: Actions::default(),
            udp_port: protocol.needs.udp_port.unwrap_or(0),
            gateways: Router::new(common.gateways, !seed)?,
            gateway_actions: Actions::default(),
        }))
    })
}

impl Node {
    pub fn interface_up(
        &mut self,
        now: u64,
        id: u32,
        address: u32,
        mtu: u16,
        link_feedback: bool,
    ) -> Outcome {
        let interface = Interface {
            id,
            address: address.into(),
            mtu,
            link_feedback,
        };
        self.step_gateways(now, Input::InterfaceUp(interface))?;
        self.step(now, Input::InterfaceUp(interface))
    }

    pub fn interface_down(&mut self, now: u64, id: u32) -> Outcome {
        self.step_gateways(now, Input::InterfaceDown(id))?;
        self.step(now, Input::InterfaceDown(id))
    }

    pub fn radio(&mut self, now: u64, interface: u32, radio: &Radio) -> Outcome {
        let Radio {
            transmit_dbm,
            detection_dbm,
            least_snr_db,
        } = *radio;
        let radio = manet_core::Radio::new(interface, transmit_dbm, detection_dbm, least_snr_db);
        self.step(now, Input::Radio(radio))
    }

    pub fn originate(&mut self, now: u64, packet: &Summary<'_>, bound_to: u32) -> Outcome {
        self.step(
            now,
            Input::Data(packet.data(Origin::Local {
                bound_to: (bound_to != 0).then_some(bound_to),
            })),
        )
    }

    pub fn receive(&mut self, now: u64, link: &Link, packet: &Summary<'_>) -> Outcome {
        let input = match packet.content {
            Content::Data => Input::Data(packet.data(link.origin())),
            Content::UdpControl | Content::HeaderControl => Input::Control(packet.control(link)),
            Content::GatewayControl => {
                self.step_gateways(now, Input::Control(packet.control(link)))?;
                return guard(|| Ok(self.outcome(String::new())));
            }
            Content::Arrived => Input::Arrived(packet.observed(link)),
            Content::Overheard => Input::Overheard(packet.observed(link)),
            other => return Err(format!("a received packet cannot be {other:?}")),
        };
        self.step(now, input)
    }

    pub fn link_failed(&mut self, now: u64, link: &Link, lost: &Summary<'_>) -> Outcome {
        let lost = match lost.content {
            Content::Data => Lost::Data(lost.data(Origin::Returned)),
            Content::UdpControl | Content::HeaderControl => Lost::Control(lost.control(link)),
            _ => Lost::Other,
        };
        self.step(
            now,
            Input::LinkFailed {
                neighbour: link.far_end(),
                lost,
            },
        )
    }

    pub fn link_recovered(&mut self, now: u64, link: &Link) -> Outcome {
        self.step(now, Input::LinkRecovered(link.far_end()))
    }

    pub fn watches_queues(&self) -> bool {
        self.machine.watches_queues()
    }

    pub fn queued(&mut self, interface: u32, frames: usize) {
        self.machine.note_queue(interface, frames);
    }

    pub fn battery(&mut self, now: u64, share_left: f64) -> Outcome {
        self.step(now, Input::Battery(share_left))
    }

    pub fn queue_drops(&mut self, now: u64, frames: u32) -> Outcome {
        self.step(now, Input::QueueDrops(frames))
    }

    pub fn deadline(&mut self, now: u64) -> Outcome {
        self.step_gateways(now, Input::Deadline)?;
        self.step(now, Input::Deadline)
    }

    pub fn command(&mut self, now: u64, name: &str, argument: &str) -> Outcome {
        guard(|| {
            let answer =
                self.machine
                    .command(Time::from_nanos(now), name, argument, &mut self.actions);
            Ok(self.outcome(answer.map_err(|error| format!("{name}: {error}"))?))
        })
    }

    pub fn set(&mut self, now: u64, name: &str, value: &str) -> Outcome {
        let now = Time::from_nanos(now);
        guard(|| {
            let done = match self.machine.command(now, name, value, &mut self.actions) {
                Err(CommandError::Unknown) => {
                    self.gateways
                        .command(now, name, value, &mut self.gateway_actions)
                }
                known => known,
            };
            match done {
                Ok(_) => Ok(self.outcome(String::new())),
                Err(CommandError::Unknown) => {
                    Ok(self.outcome("cannot change while the simulation runs".to_owned()))
                }
                Err(refusal) => Err(format!("{name}: {refusal}")),
            }
        })
    }

    pub fn announce(&mut self, now: u64, networks: &str) -> Outcome {
        guard(|| {
            let (now, out) = (Time::from_nanos(now), &mut self.gateway_actions);
            let done = (self.gateways).command(now, manet_gateways::NETWORKS, networks, out);
            Ok(self.outcome(done.map_err(|error| error.to_string())?))
        })
    }

    pub fn warnings(&self) -> Vec<String> {
        self.machine.warnings().to_vec()
    }

    pub fn next_hop(&self, now: u64, destination: u32) -> Result<Link, String> {
        guard(|| {
            let next_hop = (self.machine).next_hop(Time::from_nanos(now), destination.into());
            Ok(next_hop.map_or_else(Link::default, |hop| Link {
                interface: hop.interface,
                neighbour: hop.address.into(),
                ..Link::default()
            }))
        })
    }

    pub fn gateway_for(&self, now: u64, destination: u32) -> Result<u32, String> {
        let gateways = self.gateways.protocol();
        guard(|| {
            Ok((gateways.nearest(Time::from_nanos(now), destination.into())).map_or(0, u32::from))
        })
    }

    pub fn routes(&self, now: u64) -> Result<Vec<RouteRow>, String> {
        guard(|| {
            let rows = self
                .machine
                .routes(Time::from_nanos(now))
                .into_iter()
                .map(|route| RouteRow {
                    destination: route.destination.into(),
                    next_hop: route.next_hop.address.into(),
                    interface: route.next_hop.interface,
                    cost: route.cost,
                    kind: route.kind.to_owned(),
                });
            Ok(rows.collect())
        })
    }

    pub fn snapshot(&self, now: u64) -> Result<String, String> {
        guard(|| {
            let now = Time::from_nanos(now);
            let mut snapshot = self.machine.snapshot(now);
            snapshot["gateways"] = self.gateways.snapshot(now)["state"].take();
            Ok(snapshot.to_string())
        })
    }

    fn step_gateways(&mut self, now: u64, input: Input<'_>) -> Result<(), String> {
        guard(|| {
            (self.gateways).step(Time::from_nanos(now), input, &mut self.gateway_actions);
            Ok(())
        })
    }

    fn step(&mut self, now: u64, input: Input<'_>) -> Outcome {
        guard(|| {
            log::debug!("input {input:?}");
            self.machine
                .step(Time::from_nanos(now), input, &mut self.actions);
            Ok(self.outcome(String::new()))
        })
    }

    fn outcome(&mut self, answer: String) -> Step {
        let on_port = |port| {
            move |(action, power): (_, TxPower)| {
                log::debug!("action {action:?}");
                Effect {
                    port,
                    reduction_db: power.reduction_db(),
                    ..Effect::from(action)
                }
            }
        };
        let of_gateways =
            (self.gateway_actions.drain_with_power()).map(on_port(manet_gateways::PORT));
        let effects = self.actions.drain_with_power().map(on_port(self.udp_port));
        let effects = effects.chain(of_gateways).collect();
        // A deadline beyond ns-3's clock never comes.
        let deadline = earliest([self.machine.deadline(), self.gateways.deadline()])
            .and_then(|at| i64::try_from(at.as_nanos()).ok())
            .unwrap_or(-1);
        Step {
            effects,
            log: logger::take_lines(),
            deadline,
            answer,
        }
    }
}
