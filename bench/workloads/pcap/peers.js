// Like the hand-written code, this handles only well-formed, little-endian captures. Its bytes are
// views of the input, where bytetag's are copies.
const { binaryParser } = require('../adapters');

const TCP_FLAGS = ['cwr', 'ece', 'urg', 'ack', 'psh', 'rst', 'syn', 'fin'];
const IP_FLAGS = ['reserved', 'dontFragment', 'moreFragments'];

const withFlags = (parser, names) => names.reduce((each, name) => each.bit1(name), parser);

/** Its lengths are evaluated in the function of the whole capture, where `offset` is the position. */
function describe(Parser) {
  const big = () => new Parser().endianness('big');
  const ports = () => big().uint16('sourcePort').uint16('destinationPort');
  const rest = (end) => ({ length: `$parent.${end} - offset` });
  const tcp = withFlags(
    ports().uint32('sequence').uint32('acknowledgment').bit4('dataOffset').bit4('reserved'),
    TCP_FLAGS,
  )
    .uint16('window')
    .uint16('checksum')
    .uint16('urgentPointer')
    .buffer('options', { length: 'dataOffset * 4 - 20' })
    .buffer('payload', rest('end'));
  const udp = ports()
    .uint16('length')
    .uint16('checksum')
    .buffer('payload', { length: 'length - 8' });
  const ip = withFlags(
    big().bit4('version').bit4('ihl').bit6('dscp').bit2('ecn').uint16('totalLength').uint16('id'),
    IP_FLAGS,
  )
    .bit13('fragmentOffset')
    .uint8('ttl')
    .uint8('protocol')
    .uint16('checksum')
    .uint32('source')
    .uint32('destination')
    .saveOffset('end', {
      formatter(at) {
        return at - 20 + this.totalLength;
      },
    })
    .buffer('options', { length: 'ihl * 4 - 20' })
    .choice('payload', { tag: 'protocol', choices: { 6: tcp, 17: udp } });
  const ethernet = big()
    .buffer('destination', { length: 6 })
    .buffer('source', { length: 6 })
    .uint16('etherType')
    .choice({
      tag: 'etherType',
      choices: { 0x0800: big().nest('payload', { type: ip }) },
      defaultChoice: big().buffer('payload', rest('end')),
    })
    .buffer('trailer', rest('end'));
  const packet = new Parser()
    .uint32le('seconds')
    .uint32le('fraction')
    .uint32le('capturedLength')
    .uint32le('originalLength')
    .saveOffset('end', {
      formatter(at) {
        return at + this.capturedLength;
      },
    })
    .nest('data', { type: ethernet });
  const header = new Parser()
    .uint16le('majorVersion')
    .uint16le('minorVersion')
    .uint32le('timeZone')
    .uint32le('accuracy')
    .uint32le('snapLength')
    .uint32le('linkType');
  return new Parser()
    .useContextVars()
    .uint32be('magic')
    .nest('header', { type: header })
    .array('packets', { type: packet, readUntil: 'eof' });
}

function reshape(capture) {
  const toBooleans = (holder, names) => names.forEach((name) => (holder[name] = !!holder[name]));
  for (const packet of capture.packets) {
    const ip = packet.data.payload;
    packet.missing = packet.originalLength - packet.capturedLength;
    if (ip.version) toBooleans(ip, IP_FLAGS);
    if (ip.protocol === 6) toBooleans(ip.payload, TCP_FLAGS);
  }
  return { ...capture, cutOff: [] };
}

exports['binary-parser'] = () => ({ ...binaryParser(describe)(), reshape });
