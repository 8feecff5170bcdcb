/*
 * node terminal.js [FILE...]
 *
 * A browser terminal's use of zmodem.js, on standard input and output. When the
 * far end starts rz it sends the FILEs, and when it starts sz it stores what
 * comes in the current folder. It turns down a file that exists. THINK is the
 * seconds that its user spends at the first dialog.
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

process.exitCode = 1; /* until a session ends well */
process.stdin.on('data', (bytes) => sentry.consume(bytes));
