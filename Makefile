# The commands that a person types. Each installs what it needs first.
#
# NS3_PREFIX names an installed ns-3 or the folder of a built tree. Without it, the system's is used.
# PROTOCOLS names the folders of outside crates. Later calls keep them, until PROTOCOLS= clears them.

NS3_PREFIX ?=
BUILD ?= build
PREFIX ?= /usr/local
WERROR ?= OFF
NETWORKS ?= 2000
FIRST ?= 1
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)

export NS3_PREFIX BUILD JOBS
export PATH := $(PATH):$(HOME)/.cargo/bin

DRAWN = cargo run --quiet --locked --package manet-drawn -- --jobs $(JOBS) --folder "$(BUILD)/drawn"

.PHONY: build configure lab fast wheel compare test drawn league test-protocols test-ns3 sanitize bench install dist lint format docs description fingerprints pages figures check-figures clean

build: configure
	cmake --build "$(BUILD)" --parallel $(JOBS)

configure:
	@tools/install-deps build
	@crates=$$(tools/protocols) && cmake -S . -B "$(BUILD)" -G Ninja --log-level=WARNING \
	    -DADAPTIVE_MANET_PROTOCOLS="$$crates" \
	    -DNS3_PREFIX="$(NS3_PREFIX)" -DADAPTIVE_MANET_WERROR=$(WERROR)

lab: build
	cargo build --quiet --release --locked --package manet-lab

# NS3 names a source tree to use in place of Debian's. SCRIPT is a script of yours to build too.
fast:
	@tools/fast

# The Python package, with the fast build if that has been made.
wheel:
	@tools/wheel dist

# The packages come first and in plain view, since sudo may ask for a password.
compare:
	@tools/install-deps build
	@tools/quietly "Building the simulator" $(MAKE) --no-print-directory build
	@tools/quietly "Building manet-lab" $(MAKE) --no-print-directory lab
	@cargo run --quiet --release --locked --package manet-lab -- run studies/compare.toml --build "$(BUILD)"

test: export MANET_COMPARE := $(abspath $(BUILD))/bin/manet-compare
test: build
	@tools/install-deps test
	cargo test --locked --workspace
	cmake --build "$(BUILD)" --parallel $(JOBS) --target tests
	cd "$(BUILD)" && ctest --parallel $(JOBS) --output-on-failure
	$(DRAWN) --program "$(BUILD)/bin/manet-compare" --networks 40
	tools/test-setup
	tools/test-packaging
	tools/test-wheel
	tools/test-outside

# Every protocol on NETWORKS drawn networks, from the number FIRST on, or those that ONLY names. The fast build serves if it is there.
drawn: build $(if $(wildcard $(BUILD)/fast/sources.sha256),fast)
	$(DRAWN) --program "$(BUILD)$(if $(filter fast,$^),/fast)/bin/manet-compare" --first $(FIRST) --networks $(NETWORKS) $(ONLY:%=--protocol %)

# PROTOCOL is the name of yours, or a study file that lists some. Only their runs are made.
league: build $(if $(wildcard $(BUILD)/fast/sources.sha256),fast)
	@test -n "$$PROTOCOL" || { echo "adaptive-manet: name yours: make league PROTOCOL=NAME" >&2; exit 1; }
	@cargo xtask league --build "$(BUILD)" --jobs $(JOBS) -- "$$PROTOCOL"

# The outside crates' own tests, and the conformance suites and drawn networks on their protocols.
test-protocols: build
	@test -s "$(BUILD)/protocols" || { echo "adaptive-manet: name a crate: make $@ PROTOCOLS=PATH" >&2; exit 1; }
	xargs -d '\n' -I FOLDER cargo test --manifest-path FOLDER/Cargo.toml <"$(BUILD)/protocols"
	cmake --build "$(BUILD)" --parallel $(JOBS) --target tests
	cd "$(BUILD)" && MANET_CASES="outside protocol" ctest --parallel $(JOBS) --output-on-failure -L conformance
	$(DRAWN) --program "$(BUILD)/bin/manet-compare" --networks 40 --outside

test-ns3:
	tools/test-ns3 "$(NS3)"

# The ns-3 suites under AddressSanitizer, LeakSanitizer and UBSan.
sanitize: build
	@tools/install-deps suites
	cmake -S . -B "$(BUILD)/sanitize" -G Ninja --log-level=WARNING -DNS3_PREFIX="$(NS3_PREFIX)" \
	    -DADAPTIVE_MANET_PROTOCOLS="$$(tools/protocols)" \
	    -DCMAKE_UNITY_BUILD=ON -DADAPTIVE_MANET_SANITIZE=ON -DADAPTIVE_MANET_CARGO_DIR="$(abspath $(BUILD))/cargo"
	cmake --build "$(BUILD)/sanitize" --parallel $(JOBS) --target tests
	cd "$(BUILD)/sanitize" && ctest --parallel $(JOBS) --output-on-failure -R '^adaptive-manet-'

# TABLES picks some of speed, growth, disk, crowd, cost, scale, proactive, python and decisions.
bench: build fast
	@tools/install-deps bench
	@tools/bench $(TABLES)

install: lab
	cmake --install "$(BUILD)" --prefix "$(PREFIX)"
	install -D -t "$(DESTDIR)$(PREFIX)/bin" "$${CARGO_TARGET_DIR:-target}/release/manet-lab"

dist:
	@tools/dist

lint: build
	@tools/install-deps lint
	tools/lint

format:
	@tools/install-deps lint
	tools/lint --fix

# Rewrites the tables that the docs take from the code.
docs:
	UPDATE_DOCS=1 cargo test --locked --workspace the_page

# Rewrites the copy of manet-compare --describe that manet-lab is built with.
description: build
	UPDATE_DESCRIPTION=1 MANET_COMPARE="$(abspath $(BUILD))/bin/manet-compare" cargo test --locked --package manet-compare-tests committed_copy

# Records what the protocols send now, after a change of behaviour that is meant.
fingerprints: export UPDATE_FINGERPRINTS := 1
fingerprints: build
	cargo test --locked --workspace --test trials fingerprints
	MANET_COMPARE="$(abspath $(BUILD))/bin/manet-compare" cargo test --locked --package manet-compare-tests fingerprints

# Rewrites the manual's tables, plots and captions from the committed runs, and makes none.
pages:
	@cargo xtask figures --no-runs

# Measures what is missing or from older code. STUDIES keeps the runs to some study files.
figures: build
	@tools/figures

check-figures: build
	@tools/figures --check

clean:
	rm -rf "$(BUILD)" target
