/*
 * unit NAME
 *
 * Runs the unit test called NAME. These tests cover the parts of the program
 * that a whole transfer does not exercise fully.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/common.h"
#include "core/crc.h"
#include "core/header.h"
#include "core/xmodem/receive.h"
#include "line/driver.h"
#include "report/phrase.h"

#define CHECK(condition)                                                       \
    ((condition) ? (void)0 : die("%s:%d: %s", __FILE__, __LINE__, #condition))

enum {
    ROUNDS = 20000
};

static void fill_random(uint8_t *bytes, size_t length, uint64_t *random)
{
    for (size_t i = 0; i < length; i++)
        bytes[i] = (uint8_t)random_next(random);
}

/* A message followed by its own CRC has a CRC of zero, at every length. */
static void check_crc(void)
{
    uint8_t bytes[DATA_SMALL + 2];
    uint64_t random = 1;

    CHECK(crc16((const uint8_t *)"123456789", 9) == 0x31c3);
    CHECK(crc32(0, (const uint8_t *)"123456789", 9) == 0xcbf43926);
    for (size_t round = 0; round < ROUNDS; round++) {
        const size_t length = round % DATA_SMALL;

        fill_random(bytes, length, &random);
        const uint16_t crc = crc16(bytes, length);

        uint32_t by_bytes = 0;

        for (size_t i = 0; i < length; i++)
            by_bytes = crc32(by_bytes, bytes + i, 1);
        CHECK(crc32(0, bytes, length) == by_bytes);
        bytes[length] = (uint8_t)(crc >> 8);
        bytes[length + 1] = (uint8_t)crc;
        CHECK(crc16(bytes, length + 2) == 0);
    }
}

static void draw_name(char *name, uint64_t *random)
{
    const size_t length =
        3 +
        (size_t)random_below(random, random_below(random, 8) == 0 ? 900 : 125);

    for (size_t i = 0; i < length; i++) {
        const uint8_t byte = (uint8_t)(' ' + random_below(random, 256 - ' '));

        name[i] = (char)(strchr("/\\\x7f\xc2", byte) != NULL ? '_' : byte);
    }
    name[length] = '\0';
}

static void check_header(void)
{
    uint64_t random = 2;

    for (size_t round = 0; round < ROUNDS; round++) {
        char name[DATA_LARGE];
        uint8_t data[DATA_LARGE];
        struct file_info sent = {.name = name, .size = SIZE_UNKNOWN};
        struct file_info got;

        draw_name(name, &random);
        if (round % 10 != 0) {
            sent.size = random_next(&random) >> (1 + round % 63);
            sent.mtime = (int64_t)(random_next(&random) >> (1 + round % 61));
            sent.mode = (uint32_t)random_below(&random, 0200000);
        }
        const size_t size =
            header_build(data, &sent) <= DATA_SMALL ? DATA_SMALL : DATA_LARGE;

        CHECK(size == DATA_LARGE ? strlen(name) > 70 : size == DATA_SMALL);
        CHECK(header_parse(data, size, &got) == RESULT_OK);
        CHECK(strcmp(got.name, name) == 0 && got.size == sent.size);
        CHECK(got.mtime == sent.mtime && got.mode == sent.mode);
    }
}

/*
 * Copies the block with one random fault at offset `where`, and returns the
 * length of the copy.
 */
static size_t damage(uint8_t *copy, const uint8_t *block, size_t where,
                     uint64_t *random)
{
    uint8_t value = 0;
    const enum hit hit = random_hit(random, &value);

    memcpy(copy, block, where);
    const size_t made =
        where + apply_hit(hit, value, block[where], copy + where);

    memcpy(copy + made, block + where + 1, BLOCK_MAX - where - 1);
    return made + BLOCK_MAX - where - 1;
}

/*
 * Checks that four damaged copies of a block are combined into a good one, and
 * that fewer are not.
 */
static void check_mend(void)
{
    static struct vote vote;
    uint8_t block[BLOCK_MAX];
    uint8_t copy[VOTE_COPY_MAX];
    uint64_t random = 3;
    size_t length = 0;

    for (size_t round = 0; round < ROUNDS / 10; round++) {
        fill_random(block, sizeof block, &random);
        block_add_framing(block, 7, DATA_LARGE, CHECK_CRC);
        vote.count = 0;
        for (size_t i = 0; i < 4; i++) {
            const size_t where =
                BLOCK_HEAD + i * 250 + (size_t)random_below(&random, 200);

            length =
                vote_add(&vote, copy, damage(copy, block, where, &random), 7);
            CHECK(i == 3 || length == 0);
        }
        CHECK(length == BLOCK_MAX && memcmp(copy, block, length) == 0);
    }

    /*
     * These copies have gained three zeros. They must be rejected, although
     * they would pass the CRC if the result of the vote were just truncated.
     */
    memset(block, 0, sizeof block);
    block[BLOCK_HEAD + DATA_LARGE - 1] = CPM_EOF;
    block_add_framing(block, 1, DATA_LARGE, CHECK_CRC);
    vote.count = 0;
    for (size_t i = 0; i < 4; i++) {
        memset(copy, 0, sizeof copy);
        memcpy(copy, block, BLOCK_HEAD);
        memcpy(copy + BLOCK_MAX, block + BLOCK_MAX - 3, 3);
        CHECK(vote_add(&vote, copy, BLOCK_MAX + 3, 1) == 0);
    }
}

static void check_escape(void)
{
    static const char *const cases[][2] = {
        {"caf\xc3\xa9 \xe6\x97\xa5", "caf\xc3\xa9 \xe6\x97\xa5"},
        {"caf\xe9", "caf\\xe9"},
        {"\033[2J\r\n\x7f", "\\x1b[2J\\r\\n\\x7f"},
        {"\xc2\x9b", "\\xc2\\x9b"}, /* This is a control code in UTF-8. */
        {"\xc0\xaf", "\\xc0\\xaf"}, /* This encoding is overlong. */
        {"\xe2\x80\x8f", "\\xe2\\x80\\x8f"}, /* This is a right-to-left mark. */
        {"\xe6\x97", "\\xe6\\x97"},          /* This sequence is truncated. */
    };
    char out[64];

    for (size_t i = 0; i < COUNT(cases); i++) {
        escape_text(out, sizeof out, cases[i][0], SIZE_MAX);
        CHECK(strcmp(out, cases[i][1]) == 0);
    }
    CHECK(escape_text(out, sizeof out, "a\xe6\x97\xa5\xe6\x97\xa5", 4) == 3);
    CHECK(strcmp(out, "a\xe6\x97\xa5") == 0);
}

/*
 * Checks that every result has a description, and prints the word that --json
 * gives for each.
 */
static void check_results(void)
{
    for (enum result result = RESULT_OK; result < RESULT_COUNT; result++) {
        CHECK(result_describe(result)->reason != NULL);
        CHECK((status_of(result) == STATUS_OK) == (result == RESULT_OK));
        CHECK(puts(result_describe(result)->reason) >= 0);
    }
}

static void check_drivers(void)
{
    CHECK(driver_ignores_cts("cdc_acm", "7.1.0"));
    CHECK(driver_ignores_cts("ch341-uart", "5.15.0-91-generic"));
    CHECK(driver_ignores_cts("ch341-uart", "6.13.9"));
    CHECK(!driver_ignores_cts("ch341-uart", "6.14.0"));
    CHECK(!driver_ignores_cts("ch341-uart", "7.0"));
    CHECK(!driver_ignores_cts("ftdi_sio", "5.4.0"));
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*check)(void);
    } checks[] = {{"crc", check_crc},         {"header", check_header},
                  {"mend", check_mend},       {"escape", check_escape},
                  {"results", check_results}, {"drivers", check_drivers}};

    for (size_t i = 0; argc == 2 && i < COUNT(checks); i++) {
        if (strcmp(argv[1], checks[i].name) == 0) {
            checks[i].check();
            return EXIT_SUCCESS;
        }
    }
    die("usage: unit crc|header|mend|escape|results|drivers");
}
