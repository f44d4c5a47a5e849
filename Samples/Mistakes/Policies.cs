using AllocGen;

namespace Mistakes;

[SamplePool(Count = 8, Size = 1500)]
public sealed partial class PacketPool;

[Arena]
public sealed partial class Scratch;
