/* Interprets the commands of a peer script. script.h describes the language. */
#include "peer/script.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/common.h"
#include "peer/ztokens.h"

/*
 * This is longer than any timeout of the product that a script has to outwait.
 */
#define IO_TIMEOUT (130 * SECOND)

enum {
    NOTHING = -1,
    SUBPACKET_HEARD_MAX = 1024
};

struct player {
    const struct link *link;
    /* Error messages quote this command, which is the one in progress. */
    const char *command;
    /* Parsing continues at this point in the script. */
    const char *at;
    /* The last "hear" or "until" lasted this long. */
    micros took;
    bool closes;
    struct tokens tokens;
    /*
     * These bytes were read ahead to find the length of a subpacket, and have
     * not yet been compared with the script.
     */
    uint8_t ahead[2 * SUBPACKET_HEARD_MAX + 2];
    size_t ahead_at, ahead_length;
};

static micros now(const struct player *player)
{
    return player->link->now(player->link->context);
}

static _Noreturn void fail(const struct player *player, const char *what,
                           double number)
{
    die("script: '%.*s': %s %g", (int)strcspn(player->command, ";\n"),
        player->command, what, number);
}

static int read_byte(const struct player *player, micros deadline)
{
    const struct link *link = player->link;
    uint8_t byte = 0;
    size_t got = 0;

    return link->read(link->context, &byte, 1, &got, deadline) == LINK_OK
               ? byte
               : NOTHING;
}

/* A write fails only when the other side has gone, which a script may cause. */
static void write_bytes(const struct player *player, const uint8_t *bytes,
                        size_t length)
{
    const struct link *link = player->link;

    for (size_t written = 0; length > 0; bytes += written, length -= written)
        if (link->write(link->context, bytes, length, &written,
                        now(player) + IO_TIMEOUT) != LINK_OK)
            return;
}

static int hear_byte(struct player *player)
{
    return player->ahead_at < player->ahead_length
               ? player->ahead[player->ahead_at++]
               : read_byte(player, now(player) + IO_TIMEOUT);
}

/* Reads the given bytes from the line, and dies if anything else arrives. */
static void expect(struct player *player, const uint8_t *bytes, size_t length)
{
    const micros start = now(player);

    for (size_t i = 0; i < length; i++) {
        int byte = hear_byte(player);

        if (player->tokens.may_escape && byte == ZTOKENS_ESCAPE &&
            bytes[i] != ZTOKENS_ESCAPE && (bytes[i] & 0x7f) < ' ') {
            byte = hear_byte(player);
            byte = byte == NOTHING ? NOTHING : byte ^ 0x40;
        }
        if (byte == NOTHING)
            fail(player, "nothing came for byte", (double)i);
        if (byte != bytes[i])
            die("script: '%.*s': byte %zu is %02x, not %02x",
                (int)strcspn(player->command, ";\n"), player->command, i, byte,
                bytes[i]);
    }
    player->took = now(player) - start;
}

static double take_number(struct player *player)
{
    char *end = NULL;
    const double number = strtod(player->at, &end);

    if (end == player->at)
        fail(player, "needs a number, as in", 1);
    player->at = end;
    return number;
}

static micros take_deadline(struct player *player)
{
    return now(player) + (micros)(take_number(player) * (double)SECOND);
}

static bool take_word(struct player *player, const char *word)
{
    const char *at = player->at + strspn(player->at, " ");

    if (strcspn(at, " ;\n") != strlen(word) ||
        strncmp(at, word, strlen(word)) != 0)
        return false;
    player->at = at + strlen(word);
    return true;
}

static const struct tokens *take_bytes(struct player *player)
{
    player->at = tokens_parse(&player->tokens, player->at);
    return &player->tokens;
}

static void do_say(struct player *player)
{
    const struct tokens *tokens = take_bytes(player);

    write_bytes(player, tokens->bytes, tokens->length);
}

static void do_hear(struct player *player)
{
    const struct tokens *tokens = take_bytes(player);

    expect(player, tokens->bytes, tokens->length);
}

static void do_until(struct player *player)
{
    const struct tokens *tokens = take_bytes(player);
    const micros start = now(player);
    uint8_t recent[TOKENS_BYTES_MAX] = {0};

    while (memcmp(recent, tokens->bytes, tokens->length) != 0) {
        const int byte = read_byte(player, start + IO_TIMEOUT);

        if (byte == NOTHING)
            fail(player,
                 "not seen in seconds:", (double)IO_TIMEOUT / (double)SECOND);
        if (byte == '\n' || (byte >= ' ' && byte <= '~'))
            (void)fputc(byte, stderr);
        memmove(recent, recent + 1, tokens->length - 1);
        recent[tokens->length - 1] = (uint8_t)byte;
    }
    player->took = now(player) - start;
}

static void do_took(struct player *player)
{
    const double took = (double)player->took / (double)SECOND;
    const double min = take_number(player);

    if (took < min || took > take_number(player))
        fail(player, "it took", took);
}

static void do_quiet(struct player *player)
{
    const int byte = read_byte(player, take_deadline(player));

    if (byte != NOTHING)
        fail(player, "heard byte", byte);
}

static void do_deaf(struct player *player)
{
    const micros deadline = take_deadline(player);

    while (read_byte(player, deadline) != NOTHING)
        continue;
}

static void do_sleep(struct player *player)
{
    const struct link *link = player->link;
    size_t got = 0;

    (void)link->read(link->context, NULL, 0, &got, take_deadline(player));
}

static void do_format(struct player *player)
{
    player->tokens.block_size = (size_t)take_number(player);
    player->tokens.crc = take_word(player, "crc") || !take_word(player, "sum");
}

static void exchange(struct player *player, bool taking)
{
    static const uint8_t ack[] = {6};
    struct tokens *tokens = &player->tokens;
    const size_t first = (size_t)take_number(player);
    const size_t last = (size_t)take_number(player);

    for (size_t number = first; number <= last; number++) {
        tokens_block(tokens, number);
        if (taking) {
            expect(player, tokens->bytes, tokens->length);
            write_bytes(player, ack, 1);
        } else {
            write_bytes(player, tokens->bytes, tokens->length);
            expect(player, ack, 1);
        }
    }
}

static void do_take(struct player *player)
{
    exchange(player, true);
}

static void do_give(struct player *player)
{
    exchange(player, false);
}

static void do_escape(struct player *player)
{
    if (take_word(player, "controls"))
        player->tokens.escapes = ESCAPES_CONTROLS;
    else if (take_word(player, "rubouts"))
        player->tokens.escapes = ESCAPES_RUBOUTS;
    else if (take_word(player, "usual"))
        player->tokens.escapes = ESCAPES_USUAL;
    else
        die("script: escape controls, rubouts or usual");
}

static int read_ahead(struct player *player)
{
    const int byte = read_byte(player, now(player) + IO_TIMEOUT);

    if (byte == NOTHING)
        fail(player, "nothing came after", (double)player->tokens.position);
    player->ahead[player->ahead_length++] = (uint8_t)byte;
    return byte;
}

/*
 * Reads and checks the next subpacket, which may have any length up to the 1024
 * bytes that every receiver accepts. Returns the byte that ends it.
 */
static int hear_subpacket(struct player *player)
{
    struct tokens *tokens = &player->tokens;

    player->ahead_at = player->ahead_length = 0;
    for (size_t length = 0; length <= SUBPACKET_HEARD_MAX; length++) {
        const int end =
            read_ahead(player) == ZTOKENS_ESCAPE ? read_ahead(player) : 0;

        if (end >= 'h' && end <= 'k') {
            ztokens_subpacket(tokens, length, end);
            expect(player, tokens->bytes, tokens->length);
            return end;
        }
    }
    fail(player, "too long a subpacket at", (double)tokens->position);
}

static void do_frame(struct player *player)
{
    struct tokens *tokens = &player->tokens;
    const size_t to = (size_t)take_number(player);

    for (int end = hear_subpacket(player); end != 'h';
         end = hear_subpacket(player)) {
        if (end == 'k')
            fail(player, "ZCRCW came before", (double)tokens->position);
        if (end == 'j') {
            ztokens_ack(tokens);
            write_bytes(player, tokens->bytes, tokens->length);
        }
    }
    if (tokens->position != to)
        fail(player, "it ended at", (double)tokens->position);
}

static void do_run(struct player *player)
{
    char command[TOKENS_BYTES_MAX + 1] = "";
    const struct tokens *tokens = take_bytes(player);

    memcpy(command, tokens->bytes, tokens->length);
    const int status = system(command);

    if (status != 0)
        fail(player, "wait status", status);
}

static void do_close(struct player *player)
{
    player->closes = true;
}

static void play_one(struct player *player)
{
    static const struct {
        const char *name;
        void (*play)(struct player *player);
    } commands[] = {
        {"say", do_say},       {"hear", do_hear},     {"until", do_until},
        {"took", do_took},     {"quiet", do_quiet},   {"deaf", do_deaf},
        {"sleep", do_sleep},   {"format", do_format}, {"take", do_take},
        {"give", do_give},     {"run", do_run},       {"close", do_close},
        {"escape", do_escape}, {"frame", do_frame}};

    for (size_t i = 0; i < COUNT(commands); i++) {
        if (take_word(player, commands[i].name)) {
            commands[i].play(player);
            return;
        }
    }
    die("script: what is '%.20s'?", player->at);
}

bool script_run(void *script, const struct link *link)
{
    struct player player = {
        .link = link,
        .at = ((const struct peer_script *)script)->text,
        .tokens = {.script = script, .block_size = 128, .crc = true}};
    const char *loop = NULL;
    long repeats = 0;

    while (!player.closes) {
        player.command = player.at += strspn(player.at, " ;\n");
        if (*player.at == '\0')
            break;
        if (take_word(&player, "repeat")) {
            repeats = (long)take_number(&player);
            loop = player.at;
        } else if (!take_word(&player, "end")) {
            play_one(&player);
        } else if (loop != NULL && --repeats > 0) {
            player.at = loop;
        }
    }
    return player.closes;
}
