namespace AllocGen.Platforms;

[SamplePool(Count = 2, Size = 256, Alignment = 64)]
internal sealed partial class Frames;

[SamplePool(Count = 1, Size = 256)]
internal sealed partial class OneFrame;

[BufferManager(MaxRetainedBytes = 1 << 20, MaxBytes = 1 << 20)]
internal sealed partial class Packets;

[Arena(BlockSize = 4096)]
internal sealed partial class Scratch;
