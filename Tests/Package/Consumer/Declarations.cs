using AllocGen;

namespace Consumer;

/// <summary>A pool.</summary>
[SamplePool(Count = 2, Size = 4096, Alignment = 64, Prefix = 16, Header = typeof(MediaHeader))]
public sealed partial class FramePool;

/// <summary>A manager.</summary>
[BufferManager(TrackLeaks = true, Allocator = "NativeMemory")]
public sealed partial class Packets;

/// <summary>An arena.</summary>
[Arena(BlockSize = 4096)]
public sealed partial class Scratch;
