@Singleton
object "Tools" { }
