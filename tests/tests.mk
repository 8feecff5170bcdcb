# The targets that check the program, and the helpers that they need.
# Heavy peers, and those that install a daemon, are left to .ci/run.
PACKAGES = bats socat lrzsz picocom minicom screen tmux zsh mandoc time git \
    busybox gforth jq
LONG_TESTS = xmodem/sweeps zmodem/sweeps xmodem/device_sweeps xmodem/mutants \
    zmodem/refusals console/sweeps peers/uboot peers/zmodem_js line/drivers
FUZZ_CC ?= clang
FUZZ_FLAGS ?= -max_total_time=60

CORE = $(call objects,src/core/*.c src/core/*/*.c src/cli/*.c src/cli/*/*.c \
    src/report/*.c src/report/*/*.c \
    src/job/step.c src/job/report.c src/problem.c)
LINE = $(call objects,src/line/*.c src/core/result.c src/problem.c)
COMMON = $(call objects,tests/tools/common/*.c)
PARTY = $(CORE) $(COMMON) $(call objects,tests/tools/sim/party.c)
SIM = $(PARTY) $(call objects,tests/tools/sim/simline.c tests/tools/sim/fault.c \
    tests/tools/sim/tally.c)
SCRIPT = $(call objects,tests/tools/peer/script.c tests/tools/peer/tokens.c \
    tests/tools/peer/ztokens.c)
HELPERS = $(addprefix $(BUILD)/,sweep foreign cutoff takeover pastes scene unit peer wire loop)
FUZZERS = $(addprefix $(BUILD)/fuzz-,sender receiver header script telnet)

.PHONY: demo deps bash-check helpers test check test-long test-huge results bench fuzz fuzzers
# The compiler's commands would bury what the demo shows.
ifneq (,$(filter demo,$(MAKECMDGOALS)))
.SILENT:
endif
demo: $(BUILD)/xmodem $(BUILD)/wire
	@tests/tools/bench/demo.sh $(BUILD)

deps:
	@tests/tools/deps.sh $(PACKAGES)

bash-check:
	@tests/tools/need_bash.sh

helpers: $(BUILD)/xmodem $(HELPERS)

# Under -j too, "make deps test" must finish the one before the other.
test: bash-check helpers | $(filter deps,$(MAKECMDGOALS))
	@tests/tools/run.sh $(BUILD) $(TESTS)

check: test

test-long: bash-check helpers
	@LONG=1 JOBS=2 tests/tools/run.sh $(BUILD) $(or $(TESTS),$(LONG_TESTS))

test-huge: $(BUILD)/scene
	$(BUILD)/scene baud=4000000 burst=16 size=5368709121 'send -qy' 'receive -y' | \
	    grep 'counted=5368709121 other=0 file=whole kept=yes stored=5368709121'

results: $(BUILD)/sweep $(BUILD)/foreign $(BUILD)/takeover
	tests/tools/sim/results.sh $(BUILD) write
	tests/tools/console/takeovers.sh $(BUILD) >$(BUILD)/takeovers.txt
	cp $(BUILD)/takeovers.txt tests

bench: helpers
	@tests/tools/bench/bench.sh $(BUILD)

fuzz:
	$(MAKE) fuzzers BUILD=$(BUILD)/fuzz CC=$(FUZZ_CC) LDFLAGS=-fsanitize=fuzzer \
	    CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'
	cd $(BUILD)/fuzz && for name in $(notdir $(FUZZERS)); do \
	    mkdir -p $$name.corpus && \
	    ./$$name -timeout=10 -verbosity=0 $(FUZZ_FLAGS) \
	        -dict=$(CURDIR)/tests/tools/fuzz/words.dict $$name.corpus || exit 1; \
	done

fuzzers: $(FUZZERS)

$(BUILD)/tests/%.o: REQUIRED += -Itests/tools

$(BUILD)/sweep: $(SIM) $(call objects,tests/tools/sim/sweep.c tests/tools/sim/trial.c)
$(BUILD)/foreign: $(SIM) $(call objects,tests/tools/foreign/*.c)
$(BUILD)/cutoff: $(SIM) $(call objects,tests/tools/sim/cutoff.c)
$(BUILD)/takeover: $(SIM) $(call objects,tests/tools/console/shell.c \
    tests/tools/console/takeover.c)
$(BUILD)/pastes: $(SIM) $(call objects,tests/tools/console/shell.c \
    tests/tools/console/pastes.c)
$(BUILD)/scene: $(SIM) $(SCRIPT) $(call objects,tests/tools/sim/scene.c)
$(BUILD)/unit: $(CORE) $(COMMON) $(call objects,src/line/driver.c tests/tools/unit/unit.c)
$(BUILD)/peer: $(LINE) $(COMMON) $(SCRIPT) $(call objects,tests/tools/peer/peer.c)
$(BUILD)/wire: $(COMMON) $(call objects,src/line/wait.c tests/tools/wire/*.c)
$(BUILD)/loop: $(COMMON) $(call objects,src/line/wait.c tests/tools/bench/loop.c)
$(FUZZERS): $(BUILD)/fuzz-%: $(BUILD)/tests/tools/fuzz/%.o $(PARTY) \
    $(call objects,tests/tools/fuzz/transfer.c src/line/telnet.c)
$(HELPERS) $(FUZZERS):
	$(LINK)
