using AllocGen;

namespace VideoPipeline;

/// <summary>Count and Size are left out: they are known only once the stream's header has been read.</summary>
[SamplePool(Alignment = 64, Header = typeof(MediaHeader))]
public sealed partial class FramePool;
