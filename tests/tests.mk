# The targets that check the program, and the helpers that they need.
CORE = $(call objects,src/core/*.c)
CLI = $(call objects,src/cli/*.c src/problem.c)
LINE = $(call objects,src/line/*.c src/problem.c)
COMMON = $(call objects,tests/common/*.c)
SIM = $(CORE) $(CLI) $(COMMON) $(call objects,tests/sim/simline.c tests/sim/party.c)
SCRIPT = $(call objects,tests/peer/script.c tests/peer/tokens.c)
HELPERS = $(addprefix $(BUILD)/,sweep scene peer wire loop)

.PHONY: helpers
helpers: $(BUILD)/xmodem $(HELPERS)

$(BUILD)/tests/%.o: REQUIRED += -Itests

$(BUILD)/sweep: $(SIM) $(call objects,tests/sim/sweep.c tests/sim/trial.c)
$(BUILD)/scene: $(SIM) $(SCRIPT) $(call objects,tests/sim/scene.c)
$(BUILD)/peer: $(LINE) $(COMMON) $(SCRIPT) $(call objects,tests/peer/peer.c)
$(BUILD)/wire: $(COMMON) $(call objects,src/line/wait.c tests/wire/*.c)
$(BUILD)/loop: $(COMMON) $(call objects,tests/bench/loop.c)
$(HELPERS):
	$(LINK)
