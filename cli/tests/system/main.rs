//! Tests of the whole product, with real processes on loopback.
//!
//! Those that need PostgreSQL or Chromium are ignored unless asked for, as `.ci/run` does.
#![cfg(target_os = "linux")]

mod browser;
mod cluster;
mod commands;
mod contract;
mod dishonest;
mod faults;
mod fleet;
mod frozen;
mod gallery;
mod interface;
mod postgres;
mod recovery;
mod support;
mod transport;
mod webdriver;
