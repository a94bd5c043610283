use super::rig::{Rig, free_port, tool};
use super::{ENCODE, assert_come_through, readings, weather};
use crate::support::Machine;

/// Has a second listener, which asks for TLS, a client certificate and a password.
fn guarded() -> Option<(Rig, String)> {
    let port = free_port();
    let rig = Rig::with(|machine| {
        let run =
            |line: &str| assert!(tool(machine, line).output().unwrap().status.success(), "{line}");
        let leaf = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1";
        for (name, more) in [("ca", ""), ("other", ""), ("broker", leaf), ("client", leaf)] {
            let key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
            run(&format!(
                "openssl req -x509 {key} -subj /CN={name} -keyout {name}.key -out {name}.pem {more}"
            ));
        }
        run("mosquitto_passwd -c -b users gate sesame");
        machine.write("right", "sesame\r\n");
        machine.write("wrong", "sesame7\n");
        format!(
            "listener {port} 127.0.0.1\ncafile ca.pem\ncertfile broker.pem\nkeyfile broker.key\nrequire_certificate true\npassword_file users"
        )
    })?;
    let access =
        "--ca-file ca.pem --cert client.pem --key client.key --username gate --password-file right";
    Some((rig, format!("--broker mqtts://127.0.0.1:{port} {access}")))
}

#[test]
fn messages_come_through_tls_under_both_versions() {
    for version in ["5", "3.1.1"] {
        let Some((rig, access)) = guarded() else { return };
        assert_come_through(&rig, &format!("{access} --mqtt {version}"), &readings(0..50));
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn the_weather_comes_through_byte_for_byte() {
    for flags in ["--mqtt 5", "--mqtt 3.1.1", "TLS"] {
        let Some((rig, access)) = guarded() else { return };
        assert_come_through(&rig, &flags.replace("TLS", &access), &weather());
    }
}

#[test]
fn a_wrong_certificate_or_password_ends_the_bridge() {
    let Some((rig, access)) = guarded() else { return };
    for version in ["5", "3.1.1"] {
        for (right, wrong, expected) in [
            ("file right", "file wrong", "refuses the login"),
            ("ca.pem", "other.pem", "TLS fails: invalid peer certificate"),
            ("client.pem --key client.key", "other.pem --key other.key", "client certificate"),
            ("--cert client.pem --key client.key", "", "client certificate"),
            ("client.key", "other.key", "cannot be used"),
            ("ca.pem", "right", "right: there is no whole certificate"),
        ] {
            let run = rig
                .machine
                .run(&format!("bridge {ENCODE} --mqtt {version} {}", access.replace(right, wrong)));
            assert!(!run.stderr.contains("sesame"));
            run.fails(1, expected);
        }
    }
    let plain = access.split(" --ca").next().unwrap().replace("mqtts", "mqtt");
    rig.machine.run(&format!("bridge {ENCODE} {plain}")).fails(1, "mqtts://");
}

#[test]
fn wrong_settings_are_refused_before_any_connection() {
    let machine = Machine::new();
    for (flags, expected) in [
        ("--to in/out", "would loop"),
        ("--to in --to-broker localhost:9", "would loop"),
        ("--to link --on-error dead-letter --dead-letter in/dead", "--dead-letter"),
        ("--to link --group g", "--client-id"),
        ("--to link --bare", "leave out --bare"),
        ("--to link --to-broker mqtt://me:sesame@127.0.0.1:9", "--password-file"),
    ] {
        let run = machine.run(&format!("bridge encode --broker 127.0.0.1:9 --from in/# {flags}"));
        assert!(!run.stderr.contains("sesame"));
        run.fails(2, expected);
    }
}
