namespace AllocGen.Tests.Support;

[SamplePool(Count = 4, Size = 64, Alignment = 32, Prefix = 8, Padding = 4, Header = typeof(MediaHeader))]
internal sealed partial class Frames;

[SamplePool(Count = 4, Size = 64, Alignment = 32, Prefix = 8, Padding = 4, Header = typeof(MediaHeader), ThreadSafe = false)]
internal sealed partial class LocalFrames;

[SamplePool(Count = 4, Size = 64, Alignment = 32, Prefix = 8, Padding = 4, Header = typeof(MediaHeader),
    Zero = Zeroing.All | Zeroing.OnRelease, TrackLeaks = true)]
internal sealed partial class GuardedFrames;

[SamplePool(Count = 1, Size = 16)]
internal sealed partial class OneSlot;

[SamplePool]
internal sealed partial class OpenPool;

[BufferManager(Alignment = 32, Prefix = 8, Padding = 4, Header = typeof(MediaHeader))]
internal sealed partial class Messages;

[BufferManager]
internal sealed partial class OpenManager;
