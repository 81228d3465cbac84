object "Application"
{
    particles = [spawn("Particle"), spawn("Particle")];
    state "main"
    {
        foreach(particle in particles)
            particle.x += 2;
        if(particles[0].x > 10)
            exit();
    }
}
object "Particle" { public x = 0; }
