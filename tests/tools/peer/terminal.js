/*
 * node terminal.js [FILE...]
 *
 * Uses zmodem.js as a browser terminal does, on standard input and output. When
 * the far end starts rz, this program sends the FILEs. When the far end starts
 * sz, it stores the files in the current folder, and skips any that exist.
 * THINK, in the environment, is how many seconds the simulated user spends at
 * the first dialog.
 */
'use strict';
const fs = require('fs');
const path = require('path');
const Zmodem = require('zmodem.js');

const CHUNK = 8192;
let thinking = 1000 * Number(process.env.THINK || 0);

function dialog() {
    const span = thinking;

    thinking = 0;
    return new Promise((resolve) => setTimeout(resolve, span));
}

async function download(offer) {
    const { name, mtime } = offer.get_details();

    await dialog();
    if (fs.existsSync(name))
        return offer.skip();
    const pieces = await offer.accept();

    fs.writeFileSync(name, Buffer.concat(pieces.map((piece) => Buffer.from(piece))));
    fs.utimesSync(name, mtime, mtime);
}

async function upload(session) {
    await dialog();
    for (const file of process.argv.slice(2)) {
        const bytes = fs.readFileSync(file);
        const transfer = await session.send_offer({
            name: path.basename(file),
            size: bytes.length,
            mtime: fs.statSync(file).mtime,
        });

        if (!transfer)
            continue;
        for (let at = 0; at < bytes.length; at += CHUNK)
            transfer.send(bytes.subarray(at, at + CHUNK));
        await transfer.end([]);
    }
    await session.close();
}

/* Anything that zmodem.js throws ends the process, with status 1. */
const sentry = new Zmodem.Sentry({
    to_terminal() {},
    sender: (bytes) => process.stdout.write(Buffer.from(bytes)),
    on_retract() {},
    on_detect(detection) {
        const session = detection.confirm();

        session.on('session_end', () => {
            process.exitCode = session.aborted() ? 1 : 0;
            process.stdin.destroy();
        });
        if (session.type === 'send')
            return upload(session);
        session.on('offer', download);
        session.start();
    },
});

process.exitCode = 1; /* The status stays 1 unless a session ends normally. */
process.stdin.on('data', (bytes) => sentry.consume(bytes));
