//! The `plantroom` binary, used as a user uses it.
#![allow(clippy::unwrap_used, reason = "a test should stop at the first surprise")]

mod access;
mod agent;
mod alarm_handling;
mod bacnet;
mod bacnet_client;
mod bacnet_device;
mod bacnet_subnets;
mod bank;
mod buses;
mod command_line;
mod commissioning;
mod decoders;
mod delivery;
mod deployment;
mod fixtures;
mod harness;
mod host;
mod imports;
mod limits;
mod mqtt;
mod notifications;
mod openbas;
mod operations;
mod optomux;
mod parameters;
mod peers;
mod pictures;
mod release;
mod replay;
mod restarts;
mod scenarios;
mod schedules;
mod upgrade;
mod waiting;
mod wmshare;
