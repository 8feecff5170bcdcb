# Needs only a C11 compiler, and keeps to what GNU make 3.81 knows.
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
BASHDIR ?= $(DATADIR)/bash-completion/completions
ZSHDIR ?= $(DATADIR)/zsh/site-functions
CFLAGS ?= -O2 -Wall -Wextra
BUILD ?= build

# dash and zsh pass PREFIX=~/.local on as it is, and the quotes below would too.
$(foreach dir,PREFIX BINDIR DATADIR MANDIR BASHDIR ZSHDIR DESTDIR, \
    $(eval override $(dir) := $$(patsubst ~/%,$$(HOME)/%,$$(patsubst ~,$$(HOME),$$($(dir))))))

# The BSDs show flock and CRTSCTS only when no standard is named, and glibc 2.17
# does not know _DEFAULT_SOURCE.
REQUIRED = -std=c11 -Isrc -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64
COMPILE = $(CC) $(REQUIRED) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(LDLIBS)

VERSION = $(shell sed -n 's/^.define VERSION "\(.*\)"/\1/p' src/cli/command.h)
SECTIONS = 1 5 7
LRZSZ_NAMES = sx rx sb rb sz rz lsx lrx lsb lrb lsz lrz
objects = $(patsubst %.c,$(BUILD)/%.o,$(wildcard $(1)))
# Shell tests: $(1) is one of our links, or it is there and is not. Earlier
# releases linked the pages to xmodem.1.
ours = case $$(readlink $(1)) in xmodem | xmodem.1 | xmodem-lrzsz.1) ;; *) false ;; esac
foreign = { [ -e $(1) ] || [ -L $(1) ]; } && ! $(call ours,$(1))

.DELETE_ON_ERROR:
.PHONY: all install install-compat uninstall dist clean
all: $(BUILD)/xmodem

$(BUILD)/xmodem: $(call objects,src/*.c src/*/*.c src/*/*/*.c)
	$(LINK)

# Everything is rebuilt when the compiler or its flags change. But a plain
# "make install" installs what was built, whatever flags that was built with.
FLAGS_NOW = $(strip $(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(LDLIBS))
flags_given = $(filter command environment,$(foreach name,CC CPPFLAGS CFLAGS LDFLAGS LDLIBS,$(origin $(name))))
ifneq ($(FLAGS_NOW),$(shell cat $(BUILD)/flags 2>/dev/null))
ifneq (,$(flags_given)$(filter-out install install-compat,$(or $(MAKECMDGOALS),all)))
.PHONY: $(BUILD)/flags
endif
endif
$(BUILD)/flags:
	@mkdir -p $(@D)
	@printf '%s\n' '$(subst ','\'',$(FLAGS_NOW))' >$@

$(BUILD)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE) -MMD -MP -c -o $@ $<

# Scripts may still know xmodem-shell-copy by its earlier path, under DATADIR.
install: $(BUILD)/xmodem
	mkdir -p "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(BASHDIR)" "$(DESTDIR)$(ZSHDIR)" \
	    "$(DESTDIR)$(DATADIR)/xmodem"
	install -m 755 src/examples/shell-copy "$(DESTDIR)$(DATADIR)/xmodem"
	install -m 755 src/examples/shell-copy "$(DESTDIR)$(BINDIR)/xmodem-shell-copy"
	install -m 755 $(BUILD)/xmodem "$(DESTDIR)$(BINDIR)/xmodem"
	for n in $(SECTIONS); do \
	    mkdir -p "$(DESTDIR)$(MANDIR)/man$$n" && \
	    install -m 644 man/xmodem.$$n "$(DESTDIR)$(MANDIR)/man$$n" || exit 1; \
	done
	install -m 644 man/xmodem-lrzsz.1 "$(DESTDIR)$(MANDIR)/man1"
	install -m 644 src/completion/xmodem.bash "$(DESTDIR)$(BASHDIR)/xmodem"
	install -m 644 src/completion/xmodem.zsh "$(DESTDIR)$(ZSHDIR)/_xmodem"

# Both leave alone an sx or an sx.1 that is not our link. Ours would also hide
# a compressed page.
install-compat: install
	@cd "$(DESTDIR)$(BINDIR)" && for name in $(LRZSZ_NAMES); do \
	    if $(call foreign,$$name); then \
	        echo "$(BINDIR)/$$name exists; remove lrzsz or set PREFIX" >&2; \
	        exit 1; \
	    fi; \
	done
	for name in $(LRZSZ_NAMES); do \
	    ln -sf xmodem "$(DESTDIR)$(BINDIR)/$$name" || exit 1; \
	done
	cd "$(DESTDIR)$(MANDIR)/man1" && for name in $(LRZSZ_NAMES); do \
	    for page in $$name.1 $$name.1.*; do \
	        if $(call foreign,"$$page"); then \
	            echo "$(MANDIR)/man1/$$page exists, and stays" >&2; \
	            continue 2; \
	        fi; \
	    done; \
	    ln -sf xmodem-lrzsz.1 $$name.1 || exit 1; \
	done

uninstall:
	for name in $(LRZSZ_NAMES); do \
	    link="$(DESTDIR)$(BINDIR)/$$name"; \
	    ! $(call ours,"$$link") || rm -f "$$link" || exit 1; \
	    link="$(DESTDIR)$(MANDIR)/man1/$$name.1"; \
	    ! $(call ours,"$$link") || rm -f "$$link" || exit 1; \
	done
	for n in $(SECTIONS); do \
	    rm -f "$(DESTDIR)$(MANDIR)/man$$n/xmodem.$$n" || exit 1; \
	done
	rm -f "$(DESTDIR)$(BINDIR)/xmodem" "$(DESTDIR)$(BASHDIR)/xmodem" \
	    "$(DESTDIR)$(ZSHDIR)/_xmodem" "$(DESTDIR)$(DATADIR)/xmodem/shell-copy" \
	    "$(DESTDIR)$(BINDIR)/xmodem-shell-copy" "$(DESTDIR)$(MANDIR)/man1/xmodem-lrzsz.1"
	rmdir "$(DESTDIR)$(DATADIR)/xmodem" 2>/dev/null || :

# The same bytes for the same commit. It needs a git checkout, and GNU tar.
dist:
	mkdir -p $(BUILD)
	git ls-files -z >$(BUILD)/dist.list
	tar -cf $(BUILD)/xmodem-$(VERSION).tar --format=ustar --owner=0 --group=0 \
	    --numeric-owner --mode=u+w,go=u-w --mtime=@$$(git log -1 --format=%ct) \
	    --transform='s|^|xmodem-$(VERSION)/|' --null -T $(BUILD)/dist.list
	gzip -nf $(BUILD)/xmodem-$(VERSION).tar
	rm $(BUILD)/dist.list

clean:
	rm -rf $(BUILD)

include tests/tests.mk
-include $(wildcard $(addprefix $(BUILD)/,src/*.d src/*/*.d src/*/*/*.d tests/*/*/*.d))
