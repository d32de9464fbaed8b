export { Pcap as Root } from '../../../samples/pcap/model';
export * from '../../../samples/pcap/model';
